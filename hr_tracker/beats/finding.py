"""From a recording to its beats, step by step."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from common import signals
from common.errors import InputError
from hr_tracker.beats import search, shape, steps, trust
from hr_tracker.beats.buried import buried_beats_s
from hr_tracker.beats.guide import Guide
from hr_tracker.beats.wave import Wave, upright_wave
from hr_tracker.tracking import Track, track
from hr_tracker.variability import Intervals

LOWEST_HZ = 12.0
FEWEST_BEATS = 3  # which have a rhythm
NEAREST_BURIED = 0.6  # of an interval: how near a buried beat may be to a visible one


class ChannelBeats(NamedTuple):
    """Four arrays with a value for each beat, and the PPG channel that they are from."""

    time_s: np.ndarray  # of the steepest point of its rise
    interval_ms: np.ndarray  # since the beat before; NaN where it cannot be trusted
    quality: np.ndarray  # its likeness to its neighbours, up to 1; NaN if movement buries it
    jitter_ms: np.ndarray  # the SD to expect of the error in its time; NaN likewise
    sample_ms: float = 0.0  # from one sample of that channel to the next
    channel: int = 0

    @property
    def intervals(self) -> Intervals:
        """The first beat ends no interval."""
        return Intervals(self.time_s[1:], self.interval_ms[1:], self.jitter_ms[1:], self.sample_ms)


NO_BEATS = ChannelBeats(np.empty(0), np.empty(0), np.empty(0), np.empty(0))


def find_beats(
    ppg: ArrayLike, rate_hz: float, accel: ArrayLike | None = None, tracked: Track | None = None
) -> ChannelBeats:
    """The beats of the channel that has the most trusted intervals. See `ppgref.beats`.

    `tracked` is the recording's track, if the caller has it already.
    """
    channels = signals.recording(ppg, rate_hz)
    if rate_hz < LOWEST_HZ:
        raise InputError(
            f"A rate of {rate_hz:g} Hz is too low to time beats; give {LOWEST_HZ:g} Hz or more."
        )
    axes = None if accel is None else signals.columns(accel, "acceleration", len(channels))
    guide = Guide(tracked or track(channels, rate_hz, axes))
    swings = None if axes is None else steps.movement(axes, rate_hz)
    by_channel = [
        _beats_of(upright_wave(channel, rate_hz), guide, swings)._replace(channel=number)
        for number, channel in enumerate(channels.T)
    ]
    return max(by_channel, key=_merit)


def _merit(beats: ChannelBeats) -> tuple[int, float, int]:
    """Trusted intervals count first, then visible beats, and then any beats."""
    trusted = int(np.isfinite(beats.interval_ms).sum())
    return trusted, float(np.nansum(beats.quality)), len(beats.time_s)


def _beats_of(wave: Wave, guide: Guide, swings: np.ndarray | None) -> ChannelBeats:
    rises = search.rises(wave)
    chain = search.best_chain(rises, guide.interval_s(rises.time_s))
    if len(chain) < FEWEST_BEATS:
        return NO_BEATS
    time_s = shape.steepest_s(wave, rises.sample[chain])
    expected_s = guide.interval_s(time_s)
    likeness = shape.likeness(wave.slope, time_s, expected_s)
    is_visible = trust.is_visible(time_s, likeness, guide)
    if swings is not None:
        is_visible &= ~steps.is_step(swings, time_s, expected_s)
    jitter_s = shape.jitter_s(wave, time_s, expected_s, likeness >= trust.LEAST_LIKENESS)
    is_usable = is_visible & trust.is_well_timed(time_s, likeness, jitter_s)
    interval_ms = trust.trusted_intervals_ms(wave, rises, time_s, is_usable)

    buried_s = buried_beats_s(wave, guide)
    buried_s = buried_s[_is_wanted(buried_s, time_s, is_visible, guide)]
    unknown = np.full(len(buried_s), np.nan)

    every_s = np.append(time_s[is_visible], buried_s)
    in_order = every_s.argsort()
    return ChannelBeats(
        time_s=every_s[in_order],
        interval_ms=np.append(interval_ms[is_visible], unknown)[in_order],
        quality=np.append(likeness[is_visible], unknown)[in_order],
        jitter_ms=np.append(1000 * jitter_s[is_visible], unknown)[in_order],
        sample_ms=1000 / wave.recorded_hz,
    )


def _is_wanted(
    buried_s: np.ndarray, time_s: np.ndarray, is_visible: np.ndarray, guide: Guide
) -> np.ndarray:
    """Whether each buried beat is in a stretch without visible beats, and clear of its edges."""
    is_between_visible = np.interp(buried_s, time_s, is_visible) == 1
    room_s = NEAREST_BURIED * guide.interval_s(buried_s)
    is_crowded = trust.holds_any(buried_s - room_s, buried_s + room_s, time_s[is_visible])
    return ~is_between_visible & ~is_crowded
