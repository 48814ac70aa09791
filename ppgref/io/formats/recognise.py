"""Tell a file's format from its first bytes, and only failing that from its name."""

import re
import zipfile
from pathlib import Path

from common.errors import InputError
from ppgref.io.formats.decoding import first_text, is_binary
from ppgref.io.source import check_size, quoted_name

_HDF5_MARK = b"\x89HDF\r\n\x1a\n"
_MAT_73_HEADER_BYTES = 512  # such a file is HDF5 behind a header
_TAIL_BYTES = 2000

# A line of JSON above a table is no JSON file, so the second line must be JSON too.
_JSON = re.compile(r'\s*(?:\[\s*)?\{\s*"[^\n]*(?:\n\s*["{\[\]}]|\s*\Z|(?<=\[)\n)')
_JSON_SUFFIXES = {".json", ".jsonl", ".ndjson"}
_MARKUP = re.compile(r"\s*<[?!]|%PDF")
_BIDS_NAME = re.compile(r".*_physio\.tsv(?:\.gz)?", re.IGNORECASE)
_LABCHART = re.compile(r'^"?Interval=.*\n(?:.*\n){0,9}?"?Channel ?Title=', re.M | re.I)
_EMOTIBIT_PACKET = re.compile(r'^"?(?:\d+\W{1,3}){3}P[IRG]\W{1,3}(?:\d+\W{1,3}){2}', re.MULTILINE)
_SIEMENS_TEXT = re.compile(r"\b5002 LOGVERSION|^\s*ACQ_TIME_TICS +CHANNEL +VALUE", re.MULTILINE)
_SIEMENS_SAMPLES = re.compile(r"\s*(?:\d+ +){20}")


def format_of(path: Path) -> str:
    """The name of a file's format, a key of `formats.FORMATS`."""
    with path.open("rb") as file:
        head = file.read(_MAT_73_HEADER_BYTES + len(_HDF5_MARK))
    suffix = path.suffix.lower()
    if not head:
        raise InputError(f"{quoted_name(path)} is empty; export the recording again.")
    if head.startswith(b"\x93NUMPY"):
        return "NumPy"
    if head.startswith(b"PK\x03\x04"):
        return _archive_format(path)
    if head.startswith(_HDF5_MARK) or head[_MAT_73_HEADER_BYTES:] == _HDF5_MARK:
        return "HDF5"
    if head.startswith(b"PAR1\x15") or suffix == ".parquet":
        return "Parquet"
    if suffix == ".hea":
        return "WFDB"
    if suffix == ".acq":
        return "BIOPAC"
    if suffix == ".mat" or _starts_as_mat(head):
        return "MAT"
    if suffix in (".edf", ".bdf") or _starts_as_edf(head):
        return "EDF"
    return _text_format(path)


def _starts_as_mat(head: bytes) -> bool:
    byte_order = head[126:128]
    return head.startswith(b"MATLAB") and byte_order in (b"IM", b"MI")


def _starts_as_edf(head: bytes) -> bool:
    has_version = head.startswith((b"0       ", b"\xffBIOSEMI"))
    has_date_and_time = head[170:171] == head[178:179] == b"."
    return has_version and has_date_and_time


def _archive_format(path: Path) -> str:
    found = _format_in_zip(path)
    if found is None:
        raise InputError(
            f"{quoted_name(path)} is an archive, not an xlsx or npz file; unpack it or save the "
            "recording as CSV."
        )
    return found


def _format_in_zip(path: Path) -> str | None:
    with zipfile.ZipFile(path) as archive:
        check_size(size_bytes=sum(member.file_size for member in archive.infolist()))
        names = archive.namelist()
    if "xl/workbook.xml" in names:
        return "xlsx"
    if all(name.endswith(".npy") for name in names):
        return "NumPy"
    return None


def is_zipped_folder(path: Path) -> bool:
    """Whether a path is a zip of files, as opposed to a format that is built on zip."""
    try:
        return path.suffix.lower() == ".zip" and _format_in_zip(path) is None
    except (OSError, zipfile.BadZipFile):
        return False  # loading it will say what is wrong


def _text_format(path: Path) -> str:
    text = first_text(path)
    if is_binary(text) or _MARKUP.match(text):
        raise InputError(
            f"{quoted_name(path)} is in no format that can be read; save it as CSV, xlsx, JSON, "
            "Parquet, MAT, EDF, WFDB or NumPy."
        )
    is_named_json = any(suffix.lower() in _JSON_SUFFIXES for suffix in path.suffixes)
    if _JSON.match(text) or (is_named_json and re.search(r"^\s*[\[{]", text, re.MULTILINE)):
        return "JSON"
    if _BIDS_NAME.fullmatch(path.name):
        return "BIDS"
    if _LABCHART.search(text):
        return "LabChart"
    if "emotibittimestamp" in text.lower() or _EMOTIBIT_PACKET.search(text):
        return "EmotiBit"
    if _SIEMENS_TEXT.search(text) or (_SIEMENS_SAMPLES.match(text) and _is_pulse_log(path)):
        return "Siemens"
    return "text"


def _is_pulse_log(path: Path) -> bool:
    """Whether a line of numbers is named as Siemens names its logs, or has their footer."""
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - _TAIL_BYTES, 0))
        tail = file.read()
    return path.suffix.lower() == ".puls" or b"LogStartMDHTime" in tail or b"Freq Per" in tail
