"""Tell which files make up a WFDB record, without the library, which is slow to import."""

from pathlib import Path


def wfdb_header_of(path: Path) -> Path | None:
    """The WFDB header that a record's name, or one of its signal files, stands for."""
    if not path.exists():
        header = path.parent / f"{path.name}.hea"
        return header if header.is_file() else None
    if not path.is_file() or path.suffix == ".hea":
        return None
    namesake = path.with_suffix(".hea")
    if namesake.is_file() and (path.suffix == ".dat" or path.name in wfdb_parts(namesake)):
        return namesake
    if path.suffix.lower() in (".csv", ".txt"):  # spare a large folder the search
        return None
    headers = sorted(path.parent.glob("*.hea"))
    return next((header for header in headers if path.name in wfdb_parts(header)), None)


def wfdb_lines(header: Path) -> list[list[str]]:
    """The fields of each line of a WFDB header, without the comments."""
    lines = [line.split() for line in header.read_text("latin-1").splitlines()]
    return [fields for fields in lines if fields and not fields[0].startswith("#")]


def wfdb_parts(header: Path) -> set[str]:
    """The names of the signal files, or of the segments, that a WFDB header lists."""
    try:
        return {fields[0] for fields in wfdb_lines(header)[1:]}
    except OSError:
        return set()
