"""The kinds of bad input that callers tell apart. Each is a `ppgref.InputError`."""

from common.errors import InputError


class NoRateError(InputError):
    """The file is a recording, and nothing in it gives the sampling rate."""


class NoColumnError(InputError):
    """The file lacks a column that the user named."""


class UnreadableError(InputError):
    """The file is missing, damaged, too large or in a form that is not read."""


class NoPpgError(InputError):
    """The file was read, and holds something else than a PPG."""


class BeatListError(NoPpgError):
    """The file holds beat intervals, which `read_beats` reads."""


class MisalignedError(InputError):
    """A reference does not lie where it was put on the PPG's clock."""
