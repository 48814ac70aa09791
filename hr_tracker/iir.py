"""The tracker's two recursive filters in NumPy.

They equal those of `scipy.signal`, which takes longer to import than an hour takes to track.
"""

import numpy as np

BLOCK = 128  # samples that are filtered by one matrix product


class Filter:
    """A filter that starts at rest and keeps its state, so a signal may come in chunks.

    It is held as a sum of one-pole filters: y[n] = direct x[n] + Σ residue s[n], where each pole
    has a state s[n] = pole s[n - 1] + x[n].
    """

    def __init__(self, zeros: np.ndarray, poles: np.ndarray, unit_gain_at: float) -> None:
        """Take distinct poles and as many zeros, in the z-plane. The gain is 1 at the last z."""
        gain = np.prod((unit_gain_at - poles) / (unit_gain_at - zeros))
        direct = gain * np.prod(zeros / poles)
        residues = np.empty_like(poles)
        for k, pole in enumerate(poles):
            others = np.delete(poles, k)
            residues[k] = gain * np.prod(1 - zeros / pole) / np.prod(1 - others / pole)

        self._powers = poles ** np.arange(BLOCK + 1)[:, None]  # (samples, poles)
        self._from_state = (self._powers[1:] * residues).T  # (poles, samples)
        impulse_response = (self._powers[:BLOCK] @ residues).real
        impulse_response[0] += direct.real
        delays = np.arange(BLOCK) - np.arange(BLOCK)[:, None]
        self._from_input = np.triu(impulse_response[delays])  # (samples in, samples out)
        self._state = np.zeros((1, len(poles)), complex)

    def __call__(self, x: np.ndarray) -> np.ndarray:
        """Filter the next samples (n, columns)."""
        rows = np.ascontiguousarray(x.T, float)
        whole = len(x) // BLOCK * BLOCK
        y = np.empty_like(rows)
        if whole:
            y[:, :whole] = self._filter_blocks(rows[:, :whole].reshape(len(rows), -1, BLOCK))
        if whole < len(x):
            y[:, whole:] = self._filter_blocks(rows[:, None, whole:])
        return y.T

    def _filter_blocks(self, x: np.ndarray) -> np.ndarray:
        """Consecutive blocks (columns, blocks, length) to outputs (columns, samples)."""
        columns, blocks, length = x.shape
        added = x @ self._powers[:length][::-1].copy()  # what each block adds to the state
        decay = self._powers[length]
        state_before = np.empty_like(added)
        for block in range(blocks):
            state_before[:, block] = self._state
            self._state = self._state * decay + added[:, block]
        y = x @ self._from_input[:length, :length]
        y += (state_before @ self._from_state[:, :length]).real
        return y.reshape(columns, -1)


def chebyshev2_low_pass(order: int, stop_db: float, stop_hz: float, rate_hz: float) -> Filter:
    """`scipy.signal.cheby2` of an even order: down by `stop_db` or more from `stop_hz` on."""
    zeros, poles = chebyshev2_roots(order, stop_db)
    edge = stop_hz / rate_hz
    return Filter(_bilinear(zeros, edge), _bilinear(poles, edge), unit_gain_at=1)


def chebyshev2_roots(order: int, stop_db: float) -> tuple[np.ndarray, np.ndarray]:
    """The zeros and the poles of the analogue filter whose stop band starts at 1."""
    angles = pole_angles(order)
    mu = np.arcsinh(np.sqrt(10 ** (stop_db / 10) - 1)) / order
    poles = 1 / (-np.sinh(mu) * np.sin(angles) + 1j * np.cosh(mu) * np.cos(angles))
    return 1j / np.cos(angles), poles


def butterworth_high_pass(order: int, cutoff_hz: float, rate_hz: float) -> Filter:
    """`scipy.signal.butter` as a high-pass."""
    poles = 1j * np.exp(1j * pole_angles(order))
    return Filter(np.ones(order), _bilinear(poles, cutoff_hz / rate_hz), unit_gain_at=-1)


def pole_angles(order: int) -> np.ndarray:
    return np.pi * (np.arange(order) + 0.5) / order


def _bilinear(roots: np.ndarray, edge: float) -> np.ndarray:
    """Move an analogue filter's roots to the z-plane, and its edge to `edge` cycles a sample."""
    s = roots * np.tan(np.pi * edge)
    return (1 + s) / (1 - s)
