"""Find the reference that the options of `score` or `train` point to."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from common.errors import InputError
from ppgref.cli.reading import say

if TYPE_CHECKING:
    import numpy as np

    from ppgref.io import Recording, Reference


def reference_for(
    file: Path,
    recording: "Recording",
    reference: str | None,
    column: str | None,
    rate_hz: float | None,
    shift_s: float | None,
) -> "Reference":
    """`reference` is a file if there is one of that name, and otherwise a column of `file`."""
    from ppgref.io import Reference, read_reference

    if recording.ecg is not None and not (reference or column or rate_hz):
        say(f"{file.name}: The reference is the ECG.")
        return Reference(recording.ecg, recording.rate_hz, shift_s or 0.0)
    if reference and (Path(reference).exists() or Path(f"{reference}.hea").exists()):
        path = Path(reference)
    else:
        path = file
        column = reference or column
    if path == file and shift_s is None:
        shift_s = 0
    try:
        truth = read_reference(path, recording, column=column, rate_hz=rate_hz, shift_s=shift_s)
    except InputError as error:
        if reference and column == reference and "has no column" in str(error):
            raise InputError(
                f"'{reference}' is neither a file nor a column of {file.name}; check --reference."
            ) from error
        raise
    for note in truth.notes:
        say(f"{path.name}: {note}")
    return truth


def _chest_beats(
    recording: "Recording",
    path: Path,
    rate_hz: float | None,
    column: str | None,
    shift_s: float | None,
) -> "np.ndarray":
    """Beats from a second device's ECG, moved to the PPG's clock."""
    from common.alignment import clock_shift
    from common.beats import cwt_beats
    from ppgref.io import read_recording

    # The ECG is read in the place of a PPG, so that it keeps its own rate.
    chest = read_recording(path, rate_hz=rate_hz, columns=[column or "ecg"], ecg="none")
    if shift_s is None:
        if recording.accel is None or chest.accel is None:
            raise InputError(
                "Aligning two devices needs an accelerometer in each; or give --shift."
            )
        shift_s = clock_shift(recording.accel, recording.rate_hz, chest.accel, chest.rate_hz)
        say(f"By the accelerometers, {path.name} starts {shift_s:.2f} s after the PPG.")
    return cwt_beats(chest.ppg[:, 0], chest.rate_hz) + shift_s


@dataclass(frozen=True)
class BeatOptions:
    """Where the command line says that the reference beats are."""

    beats_file: Path | None
    ecg_file: Path | None
    column: str | None
    unit: str | None
    ecg_rate_hz: float | None
    shift_s: float | None

    def beats_s(self, recording: "Recording") -> "np.ndarray":
        from common.beats import cwt_beats
        from ppgref.io import read_reference

        if self.beats_file:
            reference = read_reference(
                self.beats_file, recording, column=self.column, shift_s=self.shift_s, unit=self.unit
            )
            if reference.beats_s is None:
                raise InputError(f"{self.beats_file.name} holds no beats; give their intervals.")
            for note in reference.notes:
                say(f"{self.beats_file.name}: {note}")
            return reference.beats_s
        if self.ecg_file:
            return _chest_beats(
                recording, self.ecg_file, self.ecg_rate_hz, self.column, self.shift_s
            )
        if recording.ecg is None:
            raise InputError("CorNET needs reference beats; give --ecg, --ecg-file or --beats.")
        return cwt_beats(recording.ecg, recording.rate_hz)
