"""The one error that is the user's to fix."""


class InputError(ValueError):
    """Bad or missing input. The message gives the cause and the remedy.

    The command line prints it without a traceback and exits with status 2.
    """


class MissingDataError(InputError):
    """A data set is neither on disk nor to be downloaded."""
