"""Heart rate from a recording, or from a stream as it arrives."""

import functools
from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from common import signals
from common.errors import InputError
from common.saved import SavedModel, mismatch_as_input_error
from common.windows import STEP_S, WINDOW_S
from hr_tracker import inference, trust
from hr_tracker.decode import UNKNOWN
from hr_tracker.features import input_planes
from hr_tracker.inference import Decoded
from hr_tracker.inference import weights_for as weights_for
from hr_tracker.settings import Decoding, Settings
from hr_tracker.windows import AXES, WindowCutter, Windows

SHIPPED = Path(__file__).with_name("tracker.model")
PIECE = 2**16  # samples filtered at once
SPECTRA_BATCH = 1024  # windows whose features are made at once for an export
DECODING = Decoding()


class Track(NamedTuple):
    """One value for each 8 s window, every 2 s. Rates are NaN where no pulse can be trusted."""

    start_s: np.ndarray
    hr_bpm: np.ndarray
    confidence: np.ndarray  # the chance of a pulse within 5 bpm of the estimate
    low_bpm: np.ndarray  # the 90% interval
    high_bpm: np.ndarray
    guess_bpm: np.ndarray  # the estimate whatever its confidence
    irregular: np.ndarray = np.empty(0, bool)  # the beats come unevenly; this is no diagnosis

    @property
    def end_s(self) -> np.ndarray:
        return self.start_s + WINDOW_S


NO_WINDOWS = Track._make([*np.empty((6, 0)), np.empty(0, bool)])


@functools.cache
def shipped() -> SavedModel:
    return SavedModel.load(SHIPPED)


def _loaded(model: str | PathLike[str] | SavedModel | None) -> SavedModel:
    if isinstance(model, SavedModel):
        return model
    if model is None or model == "tracker":
        return shipped()
    return SavedModel.load(model)


def _columns(ppg: np.ndarray, accel: ArrayLike | None) -> np.ndarray:
    """The PPG's channels and three axes, side by side. An absent axis is zero."""
    samples, channels = ppg.shape
    x = np.zeros((samples, channels + AXES))
    x[:, :channels] = ppg
    if accel is not None:
        axes = signals.columns(accel, "acceleration", samples)
        x[:, channels : channels + axes.shape[1]] = axes
    return x


def _pieces(
    ppg: np.ndarray, accel: np.ndarray | None
) -> Iterator[tuple[np.ndarray, np.ndarray | None]]:
    for first in range(0, len(ppg), PIECE):
        piece = slice(first, first + PIECE)
        yield ppg[piece], None if accel is None else accel[piece]


@mismatch_as_input_error()
def calibrated_track(
    model: SavedModel, decoded: Decoded, usable: np.ndarray, first: int, decoding: Decoding
) -> Track:
    """Calibrate, and empty the rates that cannot be trusted. `first` numbers the first window."""
    median_bpm, low, high, confidence = decoded.estimates
    is_irregular = np.zeros(len(median_bpm), bool)
    if trust.is_calibrated(model.arrays):
        judged = trust.judge(
            model.arrays, decoded.cues, decoded.pulse_probability * usable, median_bpm
        )
        confidence = judged.confidence
        low, high = judged.low_bpm, judged.high_bpm
        is_irregular = judged.is_uneven

    confidence = confidence * usable
    is_trusted = usable & (confidence >= decoding.least_confidence)
    return Track(
        start_s=(first + np.arange(len(usable))) * STEP_S,
        hr_bpm=np.where(is_trusted, median_bpm, np.nan),
        confidence=confidence,
        low_bpm=np.where(is_trusted, low, np.nan),
        high_bpm=np.where(is_trusted, high, np.nan),
        guess_bpm=median_bpm,
        irregular=is_irregular,
    )


def _joined(parts: list[Track]) -> Track:
    return Track(*map(np.concatenate, zip(*parts, strict=True)))


class Stream:
    """Track the heart rate live, as samples arrive.

    However a signal is split into chunks, the estimates are the same.

    Args:
        rate_hz: Samples a second, 5 or more.
        model: A tracker that you trained, or its path, in place of the shipped one.
        decoding: How windows are joined into a track, and the least confidence for a rate.

    Example:
        >>> pulse = np.sin(2 * np.pi * 1.2 * np.arange(1500) / 50)
        >>> stream = ppgref.Stream(rate_hz=50)
        >>> for second in pulse.reshape(30, 50):
        ...     found = stream.push(second)
        >>> found.end_s.tolist(), found.hr_bpm.round().tolist()
        ([30.0], [72.0])
    """

    def __init__(
        self,
        rate_hz: float,
        *,
        model: str | PathLike[str] | SavedModel | None = None,
        decoding: Decoding = DECODING,
    ) -> None:
        signals.check_rate(rate_hz)
        self._rate_hz = rate_hz
        self._model = _loaded(model)
        self._decoding = decoding
        self._belief = UNKNOWN
        self._channels = 0
        self._cutter: WindowCutter | None = None

    def push(self, ppg: ArrayLike, accel: ArrayLike | None = None) -> Track:
        """Take the next samples.

        Args:
            ppg: (samples,) or (samples, 1 to 3), with the same channels each time.
            accel: (samples, 3) at the same rate, if there is an accelerometer.

        Returns:
            The windows that these samples complete, which may be none.
        """
        x = signals.columns(ppg, "PPG")
        if self._cutter is None:
            self._channels = x.shape[1]
            self._cutter = WindowCutter(self._rate_hz, self._channels + AXES)
        if x.shape[1] != self._channels:
            raise InputError(f"The stream has {self._channels} PPG channels; send all each time.")
        first = self._cutter.given
        windows = self._cutter.push([_columns(x, accel)])
        if not len(windows.has_signal):
            return NO_WINDOWS
        decoded, self._belief = inference.live(self._model, windows, self._belief, self._decoding)
        return calibrated_track(self._model, decoded, windows.usable, first, self._decoding)


def track(
    ppg: ArrayLike,
    rate_hz: float,
    accel: ArrayLike | None = None,
    *,
    live: bool = False,
    model: str | PathLike[str] | SavedModel | None = None,
    decoding: Decoding = DECODING,
) -> Track:
    """Track the heart rate through a whole recording.

    Args:
        ppg: (samples,) or (samples, 1 to 3), in any unit and polarity, with NaN for gaps.
        rate_hz: Samples a second, 5 or more.
        accel: (samples, 3) at the same rate, if there is an accelerometer.
        live: Use no sample after each window. Otherwise each estimate uses the whole recording.
        model: A tracker that you trained, or its path, in place of the shipped one.
        decoding: How windows are joined into a track, and the least confidence for a rate.

    Returns:
        A `Track`, whose arrays have a value for each 8 s window, one every 2 s.

    Example:
        >>> pulse = np.sin(2 * np.pi * 1.2 * np.arange(1500) / 50)
        >>> found = ppgref.track(pulse, rate_hz=50)
        >>> len(found.hr_bpm), round(np.nanmedian(found.hr_bpm))
        (12, 72)
    """
    x = signals.recording(ppg, rate_hz)
    axes = None if accel is None else signals.columns(accel, "acceleration", len(x))
    if live:
        stream = Stream(rate_hz, model=model, decoding=decoding)
        return _joined([stream.push(*piece) for piece in _pieces(x, axes)])

    model = _loaded(model)
    windows = all_windows(x, rate_hz, axes)
    usable = windows.usable
    parts = []
    first = 0
    for decoded in inference.whole(model, windows, decoding):
        stop = first + len(decoded.pulse_probability)
        parts.append(calibrated_track(model, decoded, usable[first:stop], first, decoding))
        first = stop
    return _joined(parts)


def all_windows(ppg: np.ndarray, rate_hz: float, accel: np.ndarray | None) -> Windows:
    """Every window of PPG (samples, channels)."""
    cutter = WindowCutter(rate_hz, ppg.shape[1] + AXES)
    return cutter.push(_columns(*piece) for piece in _pieces(ppg, accel))


def spectra(
    model: SavedModel, ppg: np.ndarray, rate_hz: float, accel: np.ndarray | None
) -> np.ndarray:
    """The live input for each window of PPG (samples, channels): (windows, bins, planes)."""
    windows = all_windows(ppg, rate_hz, accel)
    settings = model.settings_as("tracker", Settings)
    count = len(windows.has_signal)
    batches = np.array_split(np.arange(count), count // SPECTRA_BATCH + 1)
    return np.concatenate([input_planes(settings, *windows.contexts(batch)) for batch in batches])
