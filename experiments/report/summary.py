"""Everything that a target found, as the versioned `summary.json` that the report reads."""

import dataclasses
import json
from dataclasses import dataclass, field
from pathlib import Path

from common.errors import InputError
from experiments.report.claims import Claim

VERSION = 1
CHANGED = "CHANGED SETTINGS"  # starts the label of a run with `--set`
OWN_NETWORK = "YOUR NETWORK"
EDITED = "EDITED CODE"


@dataclass
class Table:
    name: str
    title: str
    columns: list[str]
    rows: list[list[str]]
    note: str = ""


@dataclass
class Summary:
    target: str
    paper: str
    data: str
    profile: str
    synthetic: bool = False
    complete: bool = True
    labels: list[str] = field(default_factory=list)  # short warnings, shown on every output
    cuts: list[str] = field(default_factory=list)  # what this run leaves out
    tables: list[Table] = field(default_factory=list)
    figures: dict[str, str] = field(default_factory=dict)  # captions by file name
    claims: list[Claim] = field(default_factory=list)
    run: dict[str, str] = field(default_factory=dict)

    @property
    def banner(self) -> str:
        return "; ".join(self.labels)

    @property
    def is_changed(self) -> bool:
        """Whether this was something else than the paper's method."""
        return any(label.startswith((CHANGED, OWN_NETWORK, EDITED)) for label in self.labels)

    def save(self, folder: Path) -> None:
        """One line for each table row and claim, so that a new run gives a readable diff."""
        text = json.dumps({"version": VERSION, **dataclasses.asdict(self)}, ensure_ascii=False)
        text = text.replace('"], ["', '"],\n["').replace(', "tables": ', ',\n"tables": ')
        (folder / "summary.json").write_text(text + "\n", encoding="utf-8")

    @classmethod
    def load(cls, folder: Path) -> "Summary":
        path = folder / "summary.json"
        try:
            fields = json.loads(path.read_text(encoding="utf-8"))
            version = fields.pop("version")
            if version <= VERSION:
                fields["tables"] = [Table(**table) for table in fields["tables"]]
                fields["claims"] = [Claim(*claim) for claim in fields["claims"]]
                return cls(**fields)
        except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
            raise InputError(f"{path} is missing or damaged; run its target again.") from error
        raise InputError(f"{path} has format version {version}; upgrade ppgref to open it.")
