"""The one reader for people's own recordings. `docs/file-formats.md` gives its rules."""

from common.recordings.beats import read_beats
from common.recordings.reader import Recording, read_recording

__all__ = ["Recording", "read_beats", "read_recording"]
