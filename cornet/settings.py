"""Every setting of CorNET, with where it comes from."""

from dataclasses import dataclass

from common.settings import check_options, chosen, inferred, stated


@dataclass(frozen=True)
class Settings:
    """The heart-rate network."""

    rate_hz: float = stated(125.0, "Sec. II")
    window_s: float = stated(8.0, "Sec. II")
    step_s: float = stated(2.0, "Sec. II")
    channel: int = chosen(0, "one channel, not named; the first")
    band_hz: tuple[float, float] = stated((0.1, 18.0), "Sec. III")
    filter_order: int = stated(4, "Sec. III, Butterworth")
    zero_phase: bool = chosen(True, "not given; the filter runs both ways")
    normalise: str = stated(
        "record", "Sec. III normalises the filtered signal", options=("record", "window")
    )

    filters: int = stated(32, "Sec. III-C")
    filter_size: int = stated(40, "Sec. III-C")
    padding: str = inferred("valid", "only this gives the MACs of Table III")
    norm_after_relu: bool = stated(True, "Sec. III-C; Fig. 6 has the other order")
    norm_momentum: float = chosen(0.9, "not given; Keras's 0.99 lags at 6 steps an epoch")
    pool_size: int = stated(4, "Sec. III-C")
    dropout: float = stated(0.1, "Sec. III-C")
    lstm_units: int = stated(128, "Sec. III-C")

    learning_rate: float = stated(0.001, "Sec. III-C: RMSProp's default, then and now")
    batch_size: int = stated(25, "Sec. III-C")
    loss: str = chosen("mae", "not given; the error that Table I reports")
    scale_labels: bool = chosen(True, "not given; by the training windows' mean and SD")
    epochs: int = chosen(40, "not given; twice as many gain under 1 bpm (cornet-tuning)")
    gap_windows: int = stated(3, "Sec. IV")

    gates: str = inferred(
        "hard_sigmoid",
        "Sec. III-C uses Keras 2.0.4, whose LSTM has these",
        options=("sigmoid", "hard_sigmoid"),
        before="sigmoid",
    )
    rmsprop: str = stated(
        "keras2",
        "Sec. III-C: the defaults of Keras 2.0.4",
        options=("keras3", "keras2"),
        before="keras3",
    )

    def __post_init__(self) -> None:
        check_options(self)


@dataclass(frozen=True)
class IdentitySettings(Settings):
    """The identification network, which differs in its head, its loss and its protocol."""

    loss: str = inferred("sparse_categorical_crossentropy", "a two-unit softmax, Sec. III-B")
    scale_labels: bool = inferred(False, "the labels are classes")
    epochs: int = chosen(80, "not given; F1 on validation windows levels off (cornet-length)")
    folds: int = stated(5, "Sec. IV")
