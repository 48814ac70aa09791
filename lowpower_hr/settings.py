"""Every setting of the poster's two networks, with where it comes from."""

from dataclasses import dataclass

from common.settings import check_options, chosen, inferred, stated

# At the frequency domain's learning rate, an LSTM as wide as the poster's stays at chance.
LEARNING_RATES = {"frequency": 0.002, "time": 0.0004}
BATCH_SIZES = {"frequency": 500, "time": 64}
BY_DOMAIN = 0  # stands for the value above


@dataclass(frozen=True)
class Settings:
    domain: str = stated("frequency", "the poster has both", options=("frequency", "time"))
    rate_hz: float = stated(12.5, "Experiment Design")
    window_s: float = stated(8.0, "Experiment Design")
    acceleration: str = chosen(
        "magnitude", "not given how three axes become one", options=("magnitude", "separate axes")
    )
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
    learning_rate: float = chosen(BY_DOMAIN, "not given; Adam, with cosine decay")
    batch_size: int = chosen(BY_DOMAIN, "not given")
    running: bool = chosen(True, "not given; simulated arms swing as a runner's", before=False)
    ppg: str = chosen(
        "first channel",
        "not given which of SPC's two",
        options=("first channel", "second channel", "mean of channels"),
        before="first channel",
    )
    real_share: float = chosen(
        0.0, "not given; of the examples, filled with replays; at 0, each window once", before=0.0
    )

    def __post_init__(self) -> None:
        check_options(self)
        if self.learning_rate == BY_DOMAIN:
            object.__setattr__(self, "learning_rate", LEARNING_RATES[self.domain])
        if self.batch_size == BY_DOMAIN:
            object.__setattr__(self, "batch_size", BATCH_SIZES[self.domain])
