"""How a command fails: one sentence with the cause and the remedy, and exit status 2."""

import codecs
import contextlib
import errno
import io
import os
import sys
from collections.abc import Iterator

from common.backend import keras_json
from common.errors import NO_SPACE, InputError, cannot_write
from ppgref.cli.messages import say

# What a console that is not UTF-8 shows for each sign that it lacks. Any other becomes "?".
PLAIN_SIGNS = {"±": "+/-", "×": "x", "–": "-", "−": "-", "µ": "u", "≤": "<=", "≥": ">=", "…": "."}


@contextlib.contextmanager
def in_one_sentence() -> Iterator[None]:
    _never_fail_on_a_sign()
    try:
        try:
            yield
        finally:
            _flush_output()
    except BrokenPipeError:  # the reader, such as `head`, has all that it wants
        sys.exit(1)
    except Exception as error:
        sentence = _sentence_for(error)
        if sentence is None:
            raise
        say(f"ppgref: {sentence}")
        sys.exit(2)


def _sentence_for(error: Exception) -> str | None:
    """The cause and the remedy, or None if the fault is ours and deserves its traceback."""
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory; close other programs, or give less data at once."
    if isinstance(error, OSError):
        if error.errno in (*NO_SPACE, errno.EROFS):
            return str(cannot_write(error.filename or "The output", error))
        if error.filename:
            return f"{error.filename} cannot be used ({error.strerror}); give another path."
    backend = keras_json.chosen_backend()
    if not keras_json.is_usable(backend):
        return (
            f"KERAS_BACKEND is {backend}, which is not installed or not supported; unset it, or "
            f"install and give {' or '.join(keras_json.BACKENDS)}."
        )
    return None


def _flush_output() -> None:
    """Meet a full disk here. Python would meet it on its way out, and print its own complaint."""
    try:
        if sys.stdout:
            sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise


def _never_fail_on_a_sign() -> None:
    def plainly(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        signs = error.object[error.start : error.end]
        return "".join(PLAIN_SIGNS.get(sign, "?") for sign in signs), error.end

    codecs.register_error("ppgref", plainly)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="ppgref")
