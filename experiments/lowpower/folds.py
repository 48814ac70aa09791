"""The poster's fits at each profile's scale, and their estimates for real records."""

from dataclasses import replace
from typing import Any

import numpy as np

from common.datasets.record import Record
from experiments.context import Context
from experiments.fits import Data, Fold
from experiments.lowpower import profiles
from lowpower_hr import real
from lowpower_hr.preprocess import decimate
from lowpower_hr.protocol import METHOD
from lowpower_hr.settings import Settings

SAMPLE_S = {"frequency": 0.00006, "time": 0.008}
FULL = profiles.PUBLISHED
EXAMPLES_PER_DEV = 15  # as in the poster
SHORT_DEV_RANGE = (200, 3_000)  # of a shortened time-domain fit
SHORT_LABEL_SD_BPM = 3.0  # with few examples a class, exact labels leave the LSTM at chance
LAST_TRAINING_RECORD = 6
SCALES = {"frequency": profiles.FREQUENCY, "time": profiles.TIME}
# What `choices.py` finds best on records 1 to 6. The poster has one channel, and no replays.
EXTENSION: dict[str, Any] = {
    "acceleration": "magnitude",
    "ppg": "mean of channels",
    "real_share": 0.5,
}


def at_scale(domain: str, scale: profiles.Scale, rate_hz: float = 12.5) -> Settings:
    dev_examples = scale.examples // EXAMPLES_PER_DEV
    settings = Settings(
        domain, rate_hz, examples=scale.examples, dev_examples=dev_examples, epochs=scale.epochs
    )
    if domain == "time" and scale != FULL:
        fewer = int(np.clip(dev_examples, *SHORT_DEV_RANGE))
        settings = replace(settings, dev_examples=fewer, label_sd_bpm=SHORT_LABEL_SD_BPM)
    return settings


def as_stated(context: Context, domain: str) -> Settings:
    """This profile's scale, with one PPG channel and each real window once."""
    return context.settings(at_scale(domain, context.pick(SCALES[domain])))


def extended(context: Context, domain: str) -> Settings:
    """This profile's scale, with our `EXTENSION`."""
    plain = at_scale(domain, context.pick(SCALES[domain]))
    return context.settings(replace(plain, **EXTENSION))


def of_a_sweep(context: Context, rate_hz: float) -> Settings:
    """A small frequency-domain network as stated, for one point of a curve."""
    return context.settings(at_scale("frequency", context.pick(profiles.SWEEP), rate_hz))


def records(context: Context) -> list[Record]:
    """SPC, and then BAMI-1, which is only ever tested on."""
    return [*context.records("spc2015"), *context.records("bami")]


def training_records(context: Context) -> list[Record]:
    """The first of `records`."""
    return [r for r in context.records("spc2015") if int(r.name) <= LAST_TRAINING_RECORD]


def pack(some: list[Record], source: str) -> Data:
    """As `lowpower_hr.protocol.fit` takes them."""
    arrays = {"rates_hz": np.array([record.rate_hz for record in some])}
    for place, record in enumerate(some):
        arrays[f"ppg_{place}"] = record.ppg
        arrays[f"accel_{place}"] = np.asarray(record.accel)
        arrays[f"bpm_{place}"] = record.labels
    return Data(**arrays).from_source(source)


def packed(context: Context) -> Data:
    return pack(records(context), "" if context.synthetic else "spc2015+bami")


def fit(settings: Settings, data: Data, trained_on: list[int], test: list[int], seed: int) -> Fold:
    arguments = {"trained_on": trained_on, "test": test, "seed": seed}
    cost_s = settings.examples * settings.epochs * SAMPLE_S[settings.domain]
    return replace(Fold.of(METHOD, settings, data, arguments, cost_s), resumable=True)


def whole(context: Context, data: Data, settings: Settings, with_real: bool, seed: int) -> Fold:
    """The poster's protocol on `packed` data, with estimates for all of `records`."""
    trained_on = list(range(len(training_records(context)))) if with_real else []
    return fit(settings, data, trained_on, list(range(len(records(context)))), seed)


def signals(record: Record, rate_hz: float, anti_alias: bool) -> np.ndarray:
    return decimate(record.ppg, record.accel, record.rate_hz, rate_hz, anti_alias)


def training(context: Context, settings: Settings, with_real: bool) -> Fold:
    """A fit that gives weights alone. With `with_real`, records 1 to 6 join the training set."""
    rng = np.random.default_rng(context.seed)
    x, hr_bpm = real.examples(rng, training_records(context), settings)
    count = len(x) if with_real else 0
    data = Data(real_x=x[:count], real_bpm=hr_bpm[:count])
    cost_s = (settings.examples + count) * settings.epochs * SAMPLE_S[settings.domain]
    return Fold("lowpower_hr.train:fit", settings, data, {"seed": context.seed}, cost_s)
