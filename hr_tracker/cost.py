"""The multiply-adds of one live window outside the network, as `features` and `decode` do them."""

from hr_tracker.features import FFT_SAMPLES, LAGS, plane_count
from hr_tracker.settings import BPM, CONTEXT, WINDOW, Settings
from hr_tracker.tracking import shipped


def front_and_back(channels: int) -> int:
    """Filters and DFTs are counted as the dense matrices that they are here."""
    filters = (channels + 3 + 2) * CONTEXT**2  # detrending each column, and two envelopes
    taps = 3 * len(LAGS)
    cancelling = (taps**2 + 2 * taps) * CONTEXT + taps**3 // 3
    spectra = (channels + 6 + 3 * 4) * WINDOW * len(BPM)
    autocorrelation = FFT_SAMPLES * (CONTEXT + len(BPM) // 4)
    high_band = channels * CONTEXT**2 + FFT_SAMPLES * WINDOW  # it detrends again
    markov_model = 2 * len(BPM) ** 2
    trust = sum(array.size for name, array in shipped().arrays.items() if name.startswith("trust_"))
    calibration = plane_count(Settings()) * len(BPM) + trust
    return filters + cancelling + spectra + autocorrelation + high_band + markov_model + calibration
