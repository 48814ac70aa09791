"""Make each line of a block of text one row of the table."""

import re
from collections.abc import Iterable, Iterator

from ppgref.io.tables.cells import is_clock

_PAIR = re.compile(
    r"([A-Za-z][\w ]{0,30}?) ?[:=\[] *(-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?|nan)(?![\d:])"
)
_LONGEST_CELL_LINES = 4
ARROW = " -> "  # the Arduino serial monitor puts it after its own timestamp


def mend(block: str) -> str:
    """Drop NULs, join the lines of a quoted cell and disarm quotes that never close."""
    block = block.replace("\0", "").replace("\ufeff", "")
    if '"' not in block:
        return block
    # Often only the header has quotes, and the lines after the last one need no looking at.
    end = (block + "\n").index("\n", block.rindex('"'))
    lines = block[:end].split("\n")
    unpaired = [number for number, line in enumerate(lines) if line.count('"') % 2]
    while unpaired:
        last = unpaired.pop()
        if unpaired and last - unpaired[-1] < _LONGEST_CELL_LINES:
            first = unpaired.pop()
            lines[first : last + 1] = [" ".join(lines[first : last + 1])]
        else:
            lines[last] = lines[last].replace('"', "")
    return "\n".join(lines) + block[end:]


def log_labels(lines: list[str]) -> list[str]:
    """The labels of a log with lines like 'red=1, ir=2', or none if it is a plain table."""
    pairs = [_PAIR.findall(line[:999]) for line in lines]
    bare = [re.search(r"\d", _PAIR.sub("", line[:999].rpartition(ARROW)[2])) for line in lines]
    is_logged = [bool(found) and not rest for found, rest in zip(pairs, bare, strict=True)]
    labels = [label for found in pairs for label, _ in found]
    if sum(is_logged) <= len(lines) / 2:
        return []
    return [label for label in dict.fromkeys(labels) if labels.count(label) > len(lines) / 10]


def tabulate_log(blocks: Iterable[str], labels: list[str]) -> Iterator[str]:
    """Rewrite a labelled log with tabs. A row ends where a label comes again."""
    names = ["time", *(label for label in labels if label != "time")]
    rows = ["\t".join(names)]
    row: dict[str, str] = {}
    for block in blocks:
        for line in block.split("\n"):
            stamp, _, text = line.rpartition(ARROW)
            pairs = [pair for pair in _PAIR.findall(text) if pair[0] in labels]
            if not pairs and not row:
                rows.insert(-1, f"# {text}")  # start-up messages may state the rate
            for label, value in pairs:
                if label in row:
                    rows.append("\t".join(row.get(name, "") for name in names))
                    row = {}
                row[label] = value
                if stamp and "time" not in labels and is_clock(stamp):
                    row.setdefault("time", stamp)
        yield "\n".join([*rows, ""])
        rows = []
    yield "\t".join(row.get(name, "") for name in names) + "\n"
