"""Find the sample that each timestamped row stands for.

A clock is steady if nearly all its steps are equal. Others jitter, or stamp rows in packets:
coarse clocks, and receivers that stamp on arrival. There a late row means nothing, and samples
are lost only if all the rows that follow stay late too.
"""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from common.errors import InputError
from ppgref.io.source import MAX_SAMPLES

_BRIDGED_SAMPLES = 2.5  # shorter holes count as uneven sampling
_USUAL_STEP = (0.8, 1.2)  # times the median step
_STEADY_SHARE = 0.8  # of the steps of a steady clock, at least, are usual
_JITTER_S = 0.06
CATCH_UP_PACKETS = 8  # within which rows that were only late are on time again
CATCH_UP_S = 2.0  # the same, where the sampling is known to be even
_TREND_S = 60  # a sensor's own pace changes more slowly than this
_LEAST_SHORT_STEPS = 0.002  # of all steps; stamps that are late catch up by such steps
_STEADY_PERIOD = (0.9, 1.5)  # times the median step; lost rows lengthen it
_ROUNDING_STEPS = 15  # the last ones, which give the resolution of rounded stamps
_FITTED_RUNS = 100_003  # a prime, so that they keep in step with no pattern
_COARSE = 1.005  # times the period, for a resolution that repeats stamps
_ROUNDING_SLACK = 1.05  # times the resolution
_DRIFT_PACKETS = 1.5  # within which rows keep their places
_PACKED_SHARE = 0.15  # of the steps; with more that are tiny, rows come in packets
_LOST_PACKET = 0.6  # a lasting delay of this much of a packet is a loss
_LONG_STEP_PACKETS = 1.6
_EMPTY_SAMPLES_A_ROW = 10
_MAX_EMPTY_SAMPLES = 20_000_000
_JUDGED_STEPS = 200_000
_PIECE = 1 << 20  # rows fitted at once, since a fit needs several arrays of their length
_KNOT_ROWS = 32  # of a long recording's positions, at least every so many are kept
_NO_GAPS = np.empty(0, int)


@dataclass(frozen=True)
class Spacing:
    """Where rows go. `positions` (rows,) is in samples; None puts each row at its own number.

    To save memory, `positions` may be those of the rows `knots` alone, with lines between them.
    """

    period: float  # in the unit of the stamps
    positions: np.ndarray | None
    gaps: np.ndarray  # (gaps,) the places in `positions` after which samples are missing
    knots: np.ndarray | None = None

    @classmethod
    def of_even_rows(cls, period: float = 1.0) -> "Spacing":
        return cls(period, None, _NO_GAPS)

    def place(self, values: np.ndarray, stretch: slice = slice(None)) -> np.ndarray:
        """(rows,) values as (samples,), NaN in the gaps, or as a `stretch` of those samples."""
        if self.positions is None:
            return values[stretch]
        knots = np.arange(len(values)) if self.knots is None else self.knots
        knots = knots.astype(np.float64)
        first, end, _ = stretch.indices(round(self.positions[-1]) + 1)
        placed = np.empty(end - first)
        for start in range(first, end, _PIECE):
            samples = np.arange(start, min(start + _PIECE, end))
            rows = np.interp(samples, self.positions, knots)
            near = np.arange(int(rows[0]), min(int(rows[-1]) + 2, len(values)))
            placed[samples - first] = np.interp(rows, near, values[near])
        for gap in self.gaps:
            before, after = (round(position) - first for position in self.positions[gap : gap + 2])
            placed[max(before + 1, 0) : max(after, 0)] = np.nan
        return placed

    def of_rows(self, rows: np.ndarray) -> "Spacing":
        """The spacing of some of the rows, which include the first and the last."""
        positions = rows.astype(np.float64)
        if self.positions is not None:
            knots = np.arange(len(self.positions)) if self.knots is None else self.knots
            positions = np.interp(rows, knots, self.positions)
        gaps = np.flatnonzero(np.diff(positions) > 1 + _BRIDGED_SAMPLES)
        return Spacing(self.period, positions, gaps)

    @property
    def interpolates(self) -> bool:
        """Whether any step from row to row is neither one sample nor a gap."""
        if self.positions is None:
            return False
        rows = 1 if self.knots is None else np.diff(self.knots)
        return bool(np.count_nonzero(np.diff(self.positions) != rows) > len(self.gaps))


def rough_period(stamps: np.ndarray) -> float:
    """The usual time from row to row, whatever the gaps, repeats and packets."""
    stamps = stamps[: 2 * _PIECE]
    steps = np.diff(stamps)
    first_guess = _pace(stamps, np.flatnonzero(steps > 0) + 1, longest_stretch=128)
    return _pace(stamps, np.flatnonzero(steps > first_guess / 2) + 1, longest_stretch=16)


def _pace(stamps: np.ndarray, rows: np.ndarray, longest_stretch: int) -> float:
    """The median time a row, over stretches between the given rows."""
    if len(rows) < 2:
        return _mean_step(stamps)
    stretch = min(max(len(rows) // 16, 1), longest_stretch)
    starts, ends = rows[:-stretch], rows[stretch:]
    return float(np.median((stamps[ends] - stamps[starts]) / (ends - starts)))


def _mean_step(stamps: np.ndarray) -> float:
    return float(stamps[-1] - stamps[0]) / (len(stamps) - 1)


def fit_spacing(
    stamps: np.ndarray, period: float, rate_hz: float, is_even: bool = False
) -> Spacing:
    """The spacing of stamps (rows,) that never fall, from their rough period and rate.

    `is_even` if a counter or a stated rate says that the samples were taken evenly.
    """
    fit = _fit_in_pieces if len(stamps) > 2 * _PIECE else _fit
    spacing = fit(stamps, period, rate_hz, is_even)
    allowed = min(
        MAX_SAMPLES, len(stamps) + max(_MAX_EMPTY_SAMPLES, _EMPTY_SAMPLES_A_ROW * len(stamps))
    )
    if spacing.positions is not None and not spacing.positions[-1] < allowed:
        steps = np.diff(stamps)
        raise InputError(
            f"The time jumps by {steps.max() / period / rate_hz:,.0f} s after sample "
            f"{steps.argmax():,}, which is over the limit for gaps; split the file there, or give "
            "`time='none'` and `rate_hz`."
        )
    return spacing


def _fit(stamps: np.ndarray, period: float, rate_hz: float, is_even: bool) -> Spacing:
    steps = np.diff(stamps)
    usual = float(np.median(steps[:: len(steps) // _JUDGED_STEPS + 1]))
    is_usual = (steps > _USUAL_STEP[0] * usual) & (steps < _USUAL_STEP[1] * usual)
    mean_step = _mean_step(stamps)
    if is_usual.all() and _off_line(stamps, mean_step) <= mean_step:
        return Spacing.of_even_rows(mean_step)
    if exact_period := _rounded_period(stamps, steps):
        return Spacing.of_even_rows(exact_period)
    keeps_pace = _STEADY_PERIOD[0] * usual < period < _STEADY_PERIOD[1] * usual
    short_step = _USUAL_STEP[0] * (usual if keeps_pace else period)
    catches_up = np.mean(steps < short_step) > _LEAST_SHORT_STEPS
    if is_even and catches_up and (spacing := _of_arrivals(stamps, steps, period, rate_hz)):
        return spacing
    if is_usual.mean() > _STEADY_SHARE and keeps_pace:
        return _steady(stamps, steps, float(steps.mean(where=is_usual)))
    return _unsteady(stamps, steps, period, rate_hz)


def _fit_in_pieces(stamps: np.ndarray, period: float, rate_hz: float, is_even: bool) -> Spacing:
    """Fit pieces that share their end rows, and keep of each only the rows where it bends."""
    edges = np.linspace(0, len(stamps) - 1, len(stamps) // _PIECE + 1).astype(int)
    knots = [np.zeros(1, int)]
    positions = [np.zeros(1)]
    gap_rows = []
    periods = []
    for first, last in pairwise(edges):
        piece = _fit(stamps[first : last + 1], period, rate_hz, is_even)
        if piece.positions is None:
            kept = np.array([last - first])
            positions.append(positions[-1][-1] + kept)
        else:
            kept = _bends(piece.positions, piece.gaps)
            positions.append(positions[-1][-1] + piece.positions[kept])
        knots.append(first + kept)
        gap_rows.append(first + piece.gaps)
        periods.append(piece.period)
    all_knots, all_positions = np.concatenate(knots), np.concatenate(positions)
    gaps = np.searchsorted(all_knots, np.concatenate(gap_rows))

    # If the rate drifts from piece to piece, stretch each piece to the time that it took.
    counted = all_positions[np.searchsorted(all_knots, edges)]
    period = float(np.average(periods, weights=np.diff(counted)))
    timed = (stamps[edges] - stamps[0]) / period
    first_steps = np.diff(stamps[:_JUDGED_STEPS])
    resolution = np.median(first_steps[first_steps > 0]) / period
    if np.abs(counted - timed).max() > 1 + 2 * resolution:
        all_positions = np.interp(all_positions, counted, timed)
    elif np.array_equal(all_positions, all_knots):
        return Spacing.of_even_rows(period)
    return Spacing(period, all_positions, gaps, all_knots)


def _bends(positions: np.ndarray, gaps: np.ndarray) -> np.ndarray:
    """The rows after the first that lines must pass through to follow these positions."""
    is_kept = np.zeros(len(positions), bool)
    is_kept[1:-1] = np.abs(np.diff(positions, 2)) > 0.5
    is_kept[::_KNOT_ROWS] = is_kept[-1] = is_kept[gaps] = is_kept[gaps + 1] = True
    return np.flatnonzero(is_kept)[1:]


def _rounded_period(stamps: np.ndarray, steps: np.ndarray) -> float | None:
    """The period of evenly spaced rows whose stamps repeat only because they were rounded.

    Rounding to significant digits grows coarser, so the last steps give the resolution.
    """
    if steps.all():
        return None
    run_starts = np.flatnonzero(steps) + 1  # of runs of one stamp
    if len(run_starts) < 3:
        return None
    resolution = np.median(steps[run_starts[-_ROUNDING_STEPS:] - 1])
    runs = np.arange(0, len(run_starts) - 1, len(run_starts) // _FITTED_RUNS + 1)
    middle_rows = (run_starts[runs] + run_starts[runs + 1] - 1) / 2
    period = float(np.polyfit(middle_rows, stamps[run_starts[runs]] - stamps[0], 1)[0])
    is_coarse = resolution > _COARSE * period
    is_even = _off_line(stamps, period) < _ROUNDING_SLACK * resolution + period / 2
    return period if is_coarse and is_even else None


def _off_line(stamps: np.ndarray, period: float) -> float:
    """How far the stamps spread around those of evenly spaced rows."""
    return float(np.ptp(period * np.arange(len(stamps)) - stamps))


def _steady(stamps: np.ndarray, steps: np.ndarray, period: float) -> Spacing:
    gaps = np.flatnonzero(steps > (1 + _BRIDGED_SAMPLES) * period)
    counts = np.rint(steps / period)
    counts[gaps] = 0
    # Rounded stamps bias the usual step, so count whole steps over the stretches between gaps.
    period = float((stamps[-1] - stamps[0] - steps[gaps].sum()) / counts.sum())
    counts[gaps] = np.rint(steps[gaps] / period)
    whole_positions = np.append(0, counts.cumsum())
    exact_positions = (stamps - stamps[0]) / period
    if np.ptp(exact_positions - whole_positions) > 1:
        return Spacing(period, exact_positions, gaps)
    is_complete = whole_positions[-1] == len(stamps) - 1 and not len(gaps)
    if is_complete and _off_line(whole_positions, 1) <= 2:
        return Spacing(period, None, gaps)
    return Spacing(period, whole_positions, gaps)


class _Packets(NamedTuple):
    """Rows that follow one another sample by sample, except where some were lost."""

    spacing: Spacing
    drift: np.ndarray  # (rows,) how many samples later each is stamped than it is placed
    rows: float  # of a usual packet
    window: int  # the odd number of rows within which late ones catch up

    def is_slight(self, drift: np.ndarray) -> bool:
        return bool(np.ptp(drift) <= _DRIFT_PACKETS * self.rows + 1)

    def moved_by(self, drift: np.ndarray) -> Spacing:
        counted = self.spacing.positions
        positions = (np.arange(len(drift)) if counted is None else counted) + drift - drift[0]
        return replace(self.spacing, positions=np.maximum.accumulate(positions))


def _packets(
    stamps: np.ndarray, steps: np.ndarray, period: float, rate_hz: float, least_window: float = 0
) -> _Packets:
    packet_starts = np.flatnonzero(steps > period / 2) + 1
    packet_rows = max(1.0, float(np.median(steps[packet_starts[:_JUDGED_STEPS] - 1])) / period)
    odd_window = int(max(CATCH_UP_PACKETS * packet_rows, least_window)) | 1
    jitter = _JITTER_S * rate_hz

    # Find the gaps roughly, measure the period on the packets between them, and find them again.
    gaps, _ = _lasting_delays(stamps, period, odd_window, packet_rows, jitter)
    is_whole = np.diff(np.searchsorted(gaps, packet_starts - 1, "right")) == 0
    if is_whole.any():
        whole_time = np.diff(stamps[packet_starts]).sum(where=is_whole)
        period = float(whole_time / np.diff(packet_starts).sum(where=is_whole))
    gaps, lost_samples = _lasting_delays(stamps, period, odd_window, packet_rows, jitter)

    counts = np.ones(len(steps))
    counts[gaps] += np.rint(lost_samples)
    positions = np.append(0, counts.cumsum())
    drift = (stamps - stamps[0]) / period - positions
    spacing = Spacing(period, positions if len(gaps) else None, gaps)
    return _Packets(spacing, drift, packet_rows, odd_window)


def _unsteady(stamps: np.ndarray, steps: np.ndarray, period: float, rate_hz: float) -> Spacing:
    from scipy.ndimage import uniform_filter1d  # slow to import, and most clocks are steady

    packets = _packets(stamps, steps, period, rate_hz)
    if packets.is_slight(packets.drift):
        return packets.spacing
    is_packed = np.mean(steps < packets.spacing.period / 4) > _PACKED_SHARE
    if is_packed:  # the stamps within a packet say nothing
        return packets.moved_by(uniform_filter1d(packets.drift, packets.window, mode="reflect"))
    return packets.moved_by(packets.drift)


def _of_arrivals(
    stamps: np.ndarray, steps: np.ndarray, period: float, rate_hz: float
) -> Spacing | None:
    """Even samples with late stamps, or None if the rows that are least late keep no even pace."""
    from scipy.ndimage import minimum_filter1d, uniform_filter1d

    packets = _packets(stamps, steps, period, rate_hz, CATCH_UP_S * rate_hz)
    least_delay = minimum_filter1d(packets.drift, packets.window, mode="mirror")
    trend = uniform_filter1d(least_delay, int(_TREND_S * rate_hz) | 1, mode="nearest")
    if np.ptp(least_delay - trend) > _DRIFT_PACKETS * packets.rows + _JITTER_S * rate_hz:
        return None
    is_on_pace = np.ptp(trend) < max(packets.rows, _JITTER_S * rate_hz)
    return packets.spacing if is_on_pace else packets.moved_by(trend)


def _lasting_delays(
    stamps: np.ndarray, period: float, window: int, packet_rows: float, jitter: float
) -> tuple[np.ndarray, np.ndarray]:
    """The rows after which the stamps fall behind for good, and by how many samples."""
    from scipy.ndimage import minimum_filter1d

    delay = (stamps - stamps[0]) / period - np.arange(len(stamps))
    least_delay_ahead = minimum_filter1d(delay, window, mode="nearest", origin=-(window // 2))
    jumps = np.diff(least_delay_ahead)
    rows = np.flatnonzero(jumps > max(_BRIDGED_SAMPLES, _LOST_PACKET * packet_rows, jitter))
    # The last packet may be incomplete, and has no later rows to catch up with.
    is_last = rows > len(stamps) - window / 2
    is_long = stamps[rows + 1] - stamps[rows] > _LONG_STEP_PACKETS * packet_rows * period
    rows = rows[~is_last | is_long]
    return rows, jumps[rows]
