"""The one reader for people's own recordings. `docs/file-formats.md` gives its rules.

A recording goes through these steps:

    sessions    which files of `folders` belong together, by their `file_names`
    formats/    each file as a `Source`: named columns whose roles are not yet known
    roles       which columns are the PPG and the signals beside it, by `names` and `content`
    timing      the sampling rate from `time_columns`, and the `grid` on which their rows lie
    choosing    both of these, after the user's `options`
    assemble    the chosen columns on that grid, with small `holes` mended
    reader      all of these in turn, and the `accel_files`, giving a `Recording`

`arriving` reads a stream by the same rules. `references` reads what a PPG is judged against:
an ECG, `beats` or `rate_lists`.
"""

from ppgref.io.beats import read_beats
from ppgref.io.recording import Recording, read_recording
from ppgref.io.references import Reference, read_reference
from ppgref.io.sessions import find_recordings

__all__ = [
    "Recording",
    "Reference",
    "find_recordings",
    "read_beats",
    "read_recording",
    "read_reference",
]
