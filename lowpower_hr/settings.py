"""Every setting of the poster's two networks, with where it comes from."""

from dataclasses import dataclass

from common.settings import chosen, inferred, stated


@dataclass(frozen=True)
class Settings:
    domain: str = stated("frequency", 'the other approach is "time"')
    rate_hz: float = stated(12.5, "Experiment Design")
    window_s: float = stated(8.0, "Experiment Design")
    acceleration: str = chosen("magnitude", "not given how three axes become one")
    fft_s: float = inferred(5.12, "two 64-point FFTs cover 100 samples: the first and the last 64")
    fft_bins: int = stated(32, "Frequency-Domain Approach; we take magnitudes")
    lowest_bpm: int = stated(40, "Time-Domain Approach")
    classes: int = stated(160, "Time-Domain Approach")
    units: int = stated(512, "both approaches")
    dropout: float = stated(0.5, "Time-Domain Approach")
    input_sd: float = chosen(0.5, "not given; of the LSTM's first input weights")
    recurrent_gain: float = chosen(3.0, "not given; of its first, orthogonal recurrent weights")

    examples: int = stated(1_500_000, "Results")
    dev_examples: int = stated(100_000, "Results")
    epochs: int = stated(30, "Results")
    snr_db: float = chosen(20.0, "not given; of the simulated sensor")
    label_sd_bpm: float = chosen(0.0, "no loss is given; above 0, a label spreads to near classes")
    learning_rate: float = chosen(0.002, "not given; Adam, cosine decay; 0.0004 in the time domain")
    batch_size: int = chosen(500, "not given; 64 in the time domain")
