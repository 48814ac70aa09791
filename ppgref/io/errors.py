"""The kinds of bad input that callers tell apart. Each is a `ppgref.InputError`."""

from common.errors import InputError


class NoRateError(InputError):
    """The file is a recording, and nothing in it gives the sampling rate."""


class NoColumnError(InputError):
    """The file lacks a column that the user named."""


class NoPpgError(InputError):
    """The file holds something else than a PPG."""


class NoFormatError(NoPpgError):
    """The file is empty, or is neither text nor in a format that is read."""


class BeatListError(NoPpgError):
    """The file holds beat intervals, which `read_beats` reads."""


class MisalignedError(InputError):
    """A reference does not lie where it was put on the PPG's clock."""
