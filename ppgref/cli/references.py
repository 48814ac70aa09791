"""Find the reference that the options of `score` or `train` point to."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from common.errors import InputError
from ppgref.cli.messages import say

if TYPE_CHECKING:
    import numpy as np

    from ppgref.io.recording import Recording
    from ppgref.io.references import Reference


@dataclass(frozen=True)
class ReferenceOptions:
    """Where the command line of `score` says that the reference is."""

    name: str | None  # a file if there is one of that name, and otherwise a column
    column: str | None
    rate_hz: float | None
    shift_s: float | None

    def of(self, file: Path, recording: "Recording") -> "Reference":
        from ppgref.io.errors import NoColumnError
        from ppgref.io.references import Reference, read_reference

        if recording.ecg is not None and not (self.name or self.column or self.rate_hz):
            say(f"{file.name}: The reference is the ECG.")
            return Reference(recording.ecg, recording.rate_hz, self.shift_s or 0.0)
        other_file = self._file_for(file)
        path = other_file or file
        column = self.column if other_file else self.name or self.column
        try:
            truth = read_reference(
                path, recording, column=column, rate_hz=self.rate_hz, shift_s=self.shift_s
            )
        except InputError as error:
            if isinstance(error, NoColumnError) and self.name and not other_file:
                raise InputError(
                    f"'{self.name}' is neither a file nor a column of {file.name}; check "
                    "--reference."
                ) from error
            names = {"column": "reference_column", "rate_hz": "reference_rate_hz"}
            raise error.renamed(names) from error
        for note in truth.notes:
            say(f"{path.name}: {note}")
        return truth

    def _file_for(self, ppg_file: Path) -> Path | None:
        from ppgref.io.file_names import own_file

        if not self.name:
            return None
        if Path(self.name).exists() or Path(f"{self.name}.hea").exists():
            return Path(self.name)
        try:
            return own_file(Path(self.name), ppg_file)
        except InputError:
            return None


def _chest_beats(
    recording: "Recording",
    path: Path,
    rate_hz: float | None,
    column: str | None,
    shift_s: float | None,
) -> tuple["np.ndarray", float]:
    """Beats from a second device's ECG, moved to the PPG's clock, and how far they were moved."""
    from common.alignment import clock_shift
    from common.beats import cwt_beats
    from ppgref.io.recording import read_recording

    # The ECG is read in the place of a PPG, so that it keeps its own rate.
    try:
        chest = read_recording(path, rate_hz=rate_hz, columns=[column or "ecg"], ecg="none")
    except InputError as error:
        raise error.renamed({"columns": "beats_column", "rate_hz": "ecg_rate_hz"}) from error
    if shift_s is None:
        if recording.accel is None or chest.accel is None:
            raise InputError(
                "Aligning two devices needs an accelerometer in each; or give --shift."
            )
        shift_s = clock_shift(recording.accel, recording.rate_hz, chest.accel, chest.rate_hz)
        say(f"By the accelerometers, {path.name} starts {shift_s:.2f} s after the PPG.")
    return cwt_beats(chest.ppg[:, 0], chest.rate_hz) + shift_s, shift_s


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
        """On the PPG's clock, by the same rules as a reference of `score`."""
        from common.beats import cwt_beats
        from hr_tracker.tracking import track
        from ppgref.misalignment import refuse_misaligned
        from ppgref.reference_rates import of_beats

        if self.beats_file:
            beats_s, shift_s = self._listed_beats(self.beats_file, recording)
        elif self.ecg_file:
            beats_s, shift_s = _chest_beats(
                recording, self.ecg_file, self.ecg_rate_hz, self.column, self.shift_s
            )
        elif recording.ecg is None:
            raise InputError("CorNET needs reference beats; give --ecg, --ecg-file or --beats.")
        else:
            return cwt_beats(recording.ecg, recording.rate_hz)
        if self.shift_s is None:
            pulse_bpm = track(recording.ppg, recording.rate_hz, recording.accel).hr_bpm
            refuse_misaligned(pulse_bpm, of_beats(beats_s), shift_s)
        return beats_s

    def _listed_beats(self, path: Path, recording: "Recording") -> tuple["np.ndarray", float]:
        from ppgref.io.references import read_reference

        try:
            reference = read_reference(
                path, recording, column=self.column, shift_s=self.shift_s, unit=self.unit
            )
        except InputError as error:
            raise error.renamed({"column": "beats_column"}) from error
        if reference.beats_s is None:
            raise InputError(f"{path.name} holds no beats; give their intervals.")
        for note in reference.notes:
            say(f"{path.name}: {note}")
        return reference.beats_s, reference.ecg_start_s
