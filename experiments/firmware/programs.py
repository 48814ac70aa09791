"""Each model as a program in the emulator, run on a recording beside its Python."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

import lowpower_hr.kind
from common.c_source import braced, define
from common.datasets.record import Record
from common.saved import SavedModel
from common.windows import cut
from experiments.firmware.emulator import Program
from hr_tracker import c_export, tracking
from lowpower_hr import preprocess
from lowpower_hr.settings import Settings

HERE = Path(__file__).parent
LARGEST_WEIGHT = 127


class Measured(NamedTuple):
    flash_bytes: int
    ram_bytes: int  # with the stack
    instructions: float  # the mean for an estimate, with all the samples since the last
    hr_bpm: np.ndarray
    python_bpm: np.ndarray


def tracker(model: SavedModel, record: Record) -> Measured:
    """The exported tracker on a record that has an accelerometer."""
    sources = c_export.files(model)
    del sources["example.c"]
    sensor = [define("RATE_HZ", record.rate_hz), define("CHANNELS", record.ppg.shape[1])]
    sources["sensor.h"] = "\n".join(sensor)
    program = Program(sources | {"tracker.c": (HERE / "tracker.c").read_text()})

    hr_bpm = []
    counts = []
    for sample in np.column_stack([record.ppg, np.asarray(record.accel)]):
        if (output := program.step(sample)) is not None:
            hr_bpm.append(output[0])
            counts.append(program.instructions)
    expected = tracking.track(record.ppg, record.rate_hz, record.accel, live=True, model=model)
    instructions = float(np.diff(counts).mean())
    return Measured(
        program.flash_bytes, program.ram_bytes, instructions, np.array(hr_bpm), expected.hr_bpm
    )


def poster(model: SavedModel, record: Record) -> Measured:
    """The frequency-domain network on a record of one channel at its own rate."""
    settings = model.settings_as("lowpower", Settings)
    sources = {"poster.h": _poster_header(model), "poster.c": (HERE / "poster.c").read_text()}
    program = Program(sources)

    signals = np.column_stack([record.ppg, np.asarray(record.accel)])
    windows = cut(signals, settings.rate_hz, settings.window_s)
    hr_bpm = np.ravel([np.asarray(program.step(window)) for window in windows])
    expected = lowpower_hr.kind.estimator(model)(preprocess.windows(signals, settings))
    instructions = program.instructions / len(windows)
    return Measured(
        program.flash_bytes, program.ram_bytes, instructions, hr_bpm, expected["hr_bpm"]
    )


def in_8_bits(kernel: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Whole numbers, and for each unit the scale that turns them back into weights."""
    scale = np.abs(kernel).max(axis=0) / LARGEST_WEIGHT
    return np.round(kernel / scale).astype(int), scale


def _poster_header(model: SavedModel) -> str:
    settings = model.settings_as("lowpower", Settings)
    points = round(settings.fft_s * settings.rate_hz)
    layers = []
    for kernel, bias in zip(model.weights[::2], model.weights[1::2], strict=True):
        whole_numbers, scale = in_8_bits(kernel)
        members = [
            *map(str, kernel.shape),
            f"(const signed char[]){braced(whole_numbers)}",
            f"(const float[]){braced(scale)}",
            f"(const float[]){braced(bias)}",
        ]
        layers.append("{" + ", ".join(members) + "}")

    twice_cosines = 2 * np.cos(2 * np.pi * np.arange(settings.fft_bins) / points)
    lines = [
        define("SAMPLES", round(settings.window_s * settings.rate_hz)),
        define("POINTS", points),
        define("BINS", settings.fft_bins),
        define("SPECTRUM_GAIN", preprocess.SPECTRUM_GAIN),
        define("UNITS", settings.units),
        define("CLASSES", settings.classes),
        define("LOWEST_BPM", settings.lowest_bpm),
        define("LAYERS", len(layers)),
        "typedef struct { int inputs, units; const signed char *kernel; "
        "const float *scale, *bias; } layer;",
        f"static const float twice_cosines[] = {braced(twice_cosines)};",
        "static const layer layers[] = {" + ", ".join(layers) + "};",
    ]
    return "\n".join(lines)
