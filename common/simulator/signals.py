"""Many recordings at once: a pulse, movement coupled into it, breathing, drift and noise."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from common.simulator import gait, heart
from common.simulator.noise import Generator, spectrum, unit, wander, white
from common.simulator.population import Population, Spread

FITTED = Population()


class Simulated(NamedTuple):
    ppg: np.ndarray  # (count, samples, channels); the pulse's fundamental has a power of 1
    accel: np.ndarray  # (count, samples, 3), in g
    hr_bpm: np.ndarray  # (count, samples)
    turns: np.ndarray  # (count, samples), beats since the start
    ecg: np.ndarray | None  # (count, samples)
    abp: np.ndarray | None  # (count, samples)
    breathing: np.ndarray  # (count, samples), a sine


def simulate(
    seed: int | Generator,
    count: int,
    seconds: float,
    rate_hz: float,
    *,
    hr_bpm: tuple[float, float] = (40, 200),
    snr_db: float = 20.0,
    motion: float = 1.0,
    channels: int = 1,
    anti_alias: bool = True,
    traits: np.ndarray | None = None,
    vitals: bool = False,
    population: Population = FITTED,
    running: bool = False,
    fibrillation: bool = False,
) -> Simulated:
    """Simulate `count` recordings whose mean heart rates are spread evenly over `hr_bpm`.

    `snr_db` sets the pulse's fundamental against white sensor noise. `motion` scales movement, and
    0 is rest. Without `anti_alias`, harmonics above half the rate fold back. `traits` (count, 5)
    fixes the people, and `vitals` adds an ECG and a pressure wave. With `running` the arm swings as
    `gait` says, and otherwise at any angle. With `fibrillation` each interval is random.
    """
    rng = np.random.default_rng(seed)
    time_s = np.arange(round(seconds * rate_hz)) / rate_hz
    highest_per_min = 30 * rate_hz if anti_alias else np.inf
    traits = rng.random((count, heart.SHAPE_TRAITS)) if traits is None else traits

    ramps = wander(rng, count, time_s, 20.0) * population.ramp_bpm_per_s[1] * (0.2 + motion)
    trend = np.cumsum(ramps, axis=1) / np.float32(rate_hz)
    limit_bpm = 10 + 25 * min(motion, 1)  # a long recording stays near its own level
    trend = limit_bpm * np.tanh((trend - trend.mean(axis=1, keepdims=True)) / limit_bpm)
    trend = np.clip(trend + rng.uniform(*hr_bpm, (count, 1)).astype("float32"), 33, 225)
    rate_bpm, breath = heart.rhythm(rng, trend, time_s)
    if fibrillation:
        rate_bpm = heart.fibrillating(rng, trend, time_s)
    turns = np.cumsum(rate_bpm, axis=1, dtype=float) / (60 * rate_hz) + rng.random((count, 1))
    pulse = heart.periodic(turns, heart.pulse_shape(traits), highest_per_min / trend.mean(axis=1))

    down = _direction(rng, count) if running else None
    accel, artefact = _movement(rng, count, channels, time_s, highest_per_min, population, down)
    baseline = 0.4 * breath + 0.6 * wander(rng, count, time_s, 6.0)
    ppg = (pulse * (1 + 0.12 * breath) + baseline)[:, None] + motion * artefact
    ppg += white(rng, *ppg.shape) * 10 ** (-snr_db / 20)
    gravity = _direction(rng, count) if down is None else down
    accel = motion * accel + gravity + 0.005 * white(rng, *accel.shape)
    ecg = abp = None
    if vitals:
        ecg = heart.ecg(turns) + 0.01 * white(rng, *turns.shape)
        abp = heart.pressure(pulse, traits, trend) + 2 * breath
    return Simulated(ppg.swapaxes(1, 2), accel.swapaxes(1, 2), rate_bpm, turns, ecg, abp, breath)


def _direction(rng: Generator, count: int) -> np.ndarray:
    return np.asarray(unit(white(rng, count, 3, 1)) / 3**0.5)


def _movement(
    rng: Generator,
    count: int,
    channels: int,
    time_s: np.ndarray,
    highest_per_min: float,
    population: Population,
    down: np.ndarray | None,
) -> tuple[np.ndarray, np.ndarray]:
    """Acceleration (count, 3, samples) and its trace in the PPG (count, channels, samples)."""
    samples = len(time_s)
    step_s = time_s[1]

    def complex_normal(*shape: int) -> np.ndarray:
        return white(rng, *shape, 2).view("complex64")[..., 0]

    def varying(spread: Spread) -> np.ndarray:
        """Half of the variance is between recordings, and half within one."""
        mean, sd = spread
        deviation = white(rng, count, 1) + 1.2 * wander(rng, count, time_s, 30.0)
        return (mean + sd * deviation / 2**0.5)[:, None]

    def level(spread: Spread) -> np.ndarray:
        return np.exp(varying(spread) * np.float32(np.log(10) / 20))

    # The arm swings once a stride, and the feet land twice.
    stride = np.clip(varying(population.stride_per_min)[:, 0], 35, 110)
    stride = stride + wander(rng, count, time_s, 2.0)
    turns = np.cumsum(stride, axis=1, dtype=float) * step_s / 60
    weights = complex_normal(count, 3 + channels, 4) * np.array([1, 1, 0.3, 0.2], "float32")
    weights[:, 3:] += 1.5 * weights[:, 3:4]  # neighbouring sensors see much the same
    if down is not None:
        weights = gait.as_runner(weights, down)
    steps = heart.periodic(turns, weights, highest_per_min / stride.mean(axis=1))

    # The PPG sees each axis through a gain and a delay, and some movement that no axis shows.
    hz = fft.rfftfreq(samples, step_s)
    arm_spectra = spectrum(rng, (count, 3 + channels), hz)
    gains = complex_normal(count, 1, 3) + 0.5 * complex_normal(count, channels, 3)
    unmeasured = rng.uniform(0.5, 3, (count, 1, 1)).astype("float32") * (
        arm_spectra[:, 3:] + arm_spectra[:, 3:4]
    )
    arm_spectra[:, 3:] = gains @ arm_spectra[:, :3] + unmeasured
    irregular = (
        fft.irfft(arm_spectra, samples) * np.exp(0.6 * wander(rng, count, time_s, 2.0))[:, None]
    )

    accel = unit(steps[:, :3]) + level(population.accel_irregular_db) * unit(irregular[:, :3])
    artefact = level(population.steps_db) * unit(steps[:, 3:])
    return 0.5 * accel, artefact + level(population.irregular_db) * unit(irregular[:, 3:])
