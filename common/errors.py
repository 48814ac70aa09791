"""The one error that is the user's to fix."""

import errno
import re
from collections.abc import Mapping
from typing import Self

NO_SPACE = (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC))
KEYWORD = re.compile(r"`(?P<name>\w+)(?:=(?P<value>[^`]+))?`")


class InputError(ValueError):
    """Bad or missing input. The message gives the cause and the remedy.

    It names a keyword in backticks, as `rate_hz` or `shift_s=30`. The command line puts its flag
    there, prints the message without a traceback and exits with status 2.
    """

    def renamed(self, names: Mapping[str, str]) -> Self:
        """The same error for a caller whose keywords have other names."""
        return type(self)(KEYWORD.sub(lambda found: _renamed(found, names), str(self)))


def _renamed(keyword: re.Match[str], names: Mapping[str, str]) -> str:
    return keyword[0].replace(keyword["name"], names.get(keyword["name"], keyword["name"]), 1)


class MissingDataError(InputError):
    """A data set is neither on disk nor to be downloaded."""


def cannot_write(what: object, error: OSError) -> InputError:
    """The error to raise when writing `what`, most often a path, has failed."""
    remedy = "free some space and run again" if error.errno in NO_SPACE else "give another path"
    return InputError(f"{what} cannot be written ({error.strerror}); {remedy}.")
