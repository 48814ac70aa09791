"""The tracker's settings. It follows no paper, so all of them are chosen."""

from dataclasses import dataclass, replace

import numpy as np

from common.settings import chosen

RATE_HZ = 12.5
WINDOW = 100  # samples
STEP = 25
CONTEXT = 200  # the window and the 8 s before it
RANGE_BPM = (25.0, 250.0)  # that the tracker covers
BPM = np.arange(20.0, 268.0)  # the output's bins; the input has every second one
NARROW_BPM = np.arange(32.0, 224.0)  # those of a model of release 0.1
HARMONIC = 0  # stands for the harmonic block among the dilations


@dataclass(frozen=True)
class Settings:
    """The network and its training."""

    width: int = chosen(32, "channels of every layer")
    dilations: tuple[int, ...] = chosen((1, 2, 4, 8, 16), "one residual block each")
    cancel_motion: bool = chosen(True, "subtract what the accelerometer explains")
    label_sd_bpm: float = chosen(1.5, "width of the Gaussian soft label")
    stretch: tuple[float, float] = chosen((0.6, 1.35), "time is stretched, for more heart rates")
    added_noise: float = chosen(0.25, "share of examples that get bursts of noise")
    borrowed_motion: float = chosen(0.3, "share that get another recording's movement")
    learning_rate: float = chosen(0.006, "Muon's peak, with warm-up and cosine decay")
    batch_size: int = chosen(32, "examples a step, each drawn afresh")
    steps: int = chosen(12000, "as many as the recorded runs can afford")
    wide_range: bool = chosen(True, "25 to 250 bpm, and not 35 to 220", before=False)
    count_beats: bool = chosen(True, "inputs from the time domain too", before=False)
    judge_rhythm: bool = chosen(
        True, "a count that bears noise, and an output for it", before=False
    )
    sense_motion: bool = chosen(True, "an input for how hard the wrist moves", before=False)
    sense_bandwidth: bool = chosen(
        True, "a cue of the calibration: the power above the pulse's band", before=False
    )
    sense_above_range: bool = chosen(True, "another: a peak above the bins", before=False)
    harmonic_block: bool = chosen(True, "a block that reads an octave each way", before=False)
    cheap_sensor: float = chosen(0.3, "share of examples that get white noise", before=0.0)
    unmeasured_steps: float = chosen(0.03, "share that get steps with no trace", before=0.0)
    added_breathing: float = chosen(0.0, "share that get quick breathing", before=0.0)
    narrow_filter: float = chosen(0.0, "share that lose every harmonic", before=0.0)
    damping: float = chosen(0.7, "a further power on its evidence for a rate", before=1.0)

    @property
    def bpm(self) -> np.ndarray:
        return BPM if self.wide_range else NARROW_BPM

    @property
    def blocks(self) -> tuple[int, ...]:
        """Each residual block's dilation. The harmonic block follows the middle one."""
        if not self.harmonic_block:
            return self.dilations
        place = len(self.dilations) // 2 + 1
        return (*self.dilations[:place], HARMONIC, *self.dilations[place:])


def bins_of(count: int) -> np.ndarray:
    """The heart rates of a belief that has `count` bins."""
    return NARROW_BPM if count == len(NARROW_BPM) else BPM


def for_ppg_alone(settings: Settings) -> Settings:
    """The second network, for windows with no accelerometer.

    It must tell steps from pulse by how real ones look, so it gets fewer invented mixtures. It
    learns that a plain wave may be steps, so it must also learn when such a wave is the pulse.
    """
    return replace(
        settings,
        borrowed_motion=0.0,
        stretch=(0.75, 1.2),
        added_breathing=0.2,
        narrow_filter=0.05,
        steps=2 * settings.steps // 3,
    )


@dataclass(frozen=True)
class Decoding:
    """The hidden Markov model that turns windows into a track."""

    step_bpm: float = chosen(2.5, "scale of the Laplace change from one window to the next")
    jump: float = chosen(1e-5, "chance of a jump to anywhere")
    evidence: float = chosen(0.5, "power on a window's probabilities, since windows overlap")
    recentre_bpm: float = chosen(5.0, "blur of the neighbours' belief for the final estimate")
    doubt: float = chosen(4.0, "log odds taken from each window's belief in a pulse")
    least_confidence: float = chosen(0.5, "below this no heart rate is given")
