"""Place timestamped rows on an even grid, leaving gaps open.

A clock is steady if nearly all its steps are equal. Others jitter, or stamp rows in packets:
coarse clocks, and receivers that stamp on arrival. There a late row means nothing, and samples
are lost only if all the rows that follow stay late too.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import minimum_filter1d, uniform_filter1d

from common.errors import InputError
from common.recordings.source import MAX_SAMPLES

_BRIDGED_SAMPLES = 2.5  # shorter holes count as uneven sampling
_JITTER_S = 0.06
_CATCH_UP_PACKETS = 8
_MAX_EMPTY_SAMPLES = 20_000_000
_CHUNK = 1 << 20


@dataclass
class Grid:
    """Where rows go. `positions` (rows,) is in samples; None puts each row at its own number."""

    period: float  # in the unit of the stamps
    positions: np.ndarray | None
    gaps: np.ndarray  # (gaps,) the rows after which samples are missing

    def place(self, values: np.ndarray) -> np.ndarray:
        """(rows,) values as (samples,), NaN in the gaps."""
        if self.positions is None:
            return values
        placed = np.empty(round(self.positions[-1]) + 1)
        for start in range(0, len(placed), _CHUNK):
            part = placed[start : start + _CHUNK]
            part[:] = np.interp(np.arange(start, start + len(part)), self.positions, values)
        for row in self.gaps:
            placed[round(self.positions[row]) + 1 : round(self.positions[row + 1])] = np.nan
        return placed


def rough_period(stamps: np.ndarray) -> float:
    """The usual time from row to row, whatever the gaps, repeats and packets."""
    stamps = stamps[:2_000_000]
    steps = np.diff(stamps)
    period = _pace(stamps, np.flatnonzero(steps > 0) + 1, 128)
    return _pace(stamps, np.flatnonzero(steps > period / 2) + 1, 16)


def _pace(stamps: np.ndarray, rows: np.ndarray, most: int) -> float:
    """The median time a row, over stretches between the given rows."""
    if len(rows) < 2:
        return float(stamps[-1] - stamps[0]) / (len(stamps) - 1)
    span = min(max(len(rows) // 16, 1), most)
    starts, ends = rows[:-span], rows[span:]
    return float(np.median((stamps[ends] - stamps[starts]) / (ends - starts)))


def fit_grid(stamps: np.ndarray, period: float, rate_hz: float) -> Grid:
    """The grid for stamps (rows,) that never fall, from their rough period and rate."""
    steps = np.diff(stamps)
    usual = float(np.median(steps[:: len(steps) // 200_000 + 1]))
    is_usual = (steps > 0.8 * usual) & (steps < 1.2 * usual)
    mean = float(stamps[-1] - stamps[0]) / len(steps)
    if is_usual.all() and _off_line(stamps, mean) <= mean:
        return Grid(mean, None, np.empty(0, int))
    if exact := _rounded_period(stamps, steps):
        return Grid(exact, None, np.empty(0, int))
    if is_usual.mean() > 0.8 and 0.9 * usual < period < 1.5 * usual:
        grid = _steady(stamps, steps, float(steps.mean(where=is_usual)))
    else:
        grid = _unsteady(stamps, steps, period, _JITTER_S * rate_hz)
    allowed = min(MAX_SAMPLES, len(stamps) + max(_MAX_EMPTY_SAMPLES, 10 * len(stamps)))
    if grid.positions is not None and not grid.positions[-1] < allowed:
        raise InputError(
            f"The time jumps by {steps.max() / period / rate_hz:,.0f} s after sample "
            f"{steps.argmax():,}, which is over the limit for gaps; split the file there, or give "
            "--time none and --rate."
        )
    return grid


def _rounded_period(stamps: np.ndarray, steps: np.ndarray) -> float | None:
    """The period of evenly spaced rows whose stamps repeat only because they were rounded.

    Rounding to significant digits grows coarser, so the last steps give the resolution.
    """
    if steps.all():
        return None
    heads = np.flatnonzero(steps) + 1
    if len(heads) < 3:
        return None
    resolution = np.median(steps[heads[-15:] - 1])
    runs = np.arange(0, len(heads) - 1, len(heads) // 100_003 + 1)
    middles = (heads[runs] + heads[runs + 1] - 1) / 2
    period = float(np.polyfit(middles, stamps[heads[runs]] - stamps[0], 1)[0])
    is_coarse = resolution > 1.005 * period
    is_even = _off_line(stamps, period) < 1.05 * resolution + period / 2
    return period if is_coarse and is_even else None


def _off_line(stamps: np.ndarray, period: float) -> float:
    """How far the stamps spread around those of evenly spaced rows."""
    line = np.arange(len(stamps), dtype=np.float64)
    line *= period
    line -= stamps
    return float(np.ptp(line))


def _steady(stamps: np.ndarray, steps: np.ndarray, period: float) -> Grid:
    gaps = np.flatnonzero(steps > (1 + _BRIDGED_SAMPLES) * period)
    counts = np.rint(steps / period)
    counts[gaps] = 0
    # Rounded stamps bias the usual step, so count whole steps over the stretches between gaps.
    period = float((stamps[-1] - stamps[0] - steps[gaps].sum()) / counts.sum())
    counts[gaps] = np.rint(steps[gaps] / period)
    positions = np.zeros(len(stamps))
    counts.cumsum(out=positions[1:])
    del counts
    exact = stamps - stamps[0]
    exact /= period
    if _spread(exact, positions) > 1:
        return Grid(period, exact, gaps)
    del exact
    is_complete = positions[-1] == len(stamps) - 1 and not len(gaps)
    if is_complete and _off_line(positions, 1) <= 2:
        return Grid(period, None, gaps)
    return Grid(period, positions, gaps)


def _spread(first: np.ndarray, second: np.ndarray) -> float:
    """The range of the differences, judged on at most some million of them."""
    stride = len(first) // 1_000_000 | 1
    return float(np.ptp(first[::stride] - second[::stride]))


def _unsteady(stamps: np.ndarray, steps: np.ndarray, period: float, jitter: float) -> Grid:
    heads = np.flatnonzero(steps > period / 2) + 1  # the first row of each packet
    packet = max(1.0, float(np.median(steps[heads[:200_000] - 1])) / period)
    window = int(_CATCH_UP_PACKETS * packet) | 1
    gaps, _ = _lasting_delays(stamps, period, window, packet, jitter)
    is_whole = np.diff(np.searchsorted(gaps, heads - 1, "right")) == 0
    if is_whole.any():
        period = np.diff(stamps[heads]).sum(where=is_whole) / np.diff(heads).sum(where=is_whole)
    del heads
    gaps, lost = _lasting_delays(stamps, period, window, packet, jitter)
    positions = np.ones(len(stamps))
    positions[0] = 0
    positions[gaps + 1] += np.rint(lost)
    positions.cumsum(out=positions)
    drift = (stamps - stamps[0]) / period - positions
    if np.ptp(drift) <= 1.5 * packet + 1:
        return Grid(float(period), positions if len(gaps) else None, gaps)
    if np.mean(steps < period / 4) > 0.15:  # the stamps within a packet say nothing
        drift = uniform_filter1d(drift, window, mode="reflect")
    positions += drift - drift[0]
    return Grid(float(period), np.maximum.accumulate(positions, out=positions), gaps)


def _lasting_delays(
    stamps: np.ndarray, period: float, window: int, packet: float, jitter: float
) -> tuple[np.ndarray, np.ndarray]:
    """The rows after which the stamps fall behind for good, and by how many samples."""
    delay = (stamps - stamps[0]) / period
    delay -= np.arange(len(stamps))
    delay = minimum_filter1d(delay, window, mode="nearest", origin=-(window // 2))
    jumps = np.diff(delay)
    rows = np.flatnonzero(jumps > max(_BRIDGED_SAMPLES, 0.6 * packet, jitter))
    # The last packet may be incomplete, and has no later rows to catch up with.
    is_last = rows > len(stamps) - window / 2
    rows = rows[~is_last | (stamps[rows + 1] - stamps[rows] > 1.6 * packet * period)]
    return rows, jumps[rows]
