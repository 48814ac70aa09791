"""What `evaluate` can test: a module for each task, with its paper's windows, splits and metrics.

Each has `PROTOCOLS`, from the laxest to the strictest, the `PAPERS_PROTOCOL`, its `DATASETS` with
the paper's first, the row and the axis of its figure (`HEADLINE`, `AXIS`), and `evaluate`.
"""

from dataclasses import dataclass

from common.datasets import spc
from common.datasets.record import Record
from common.errors import InputError
from experiments.context import Context
from ppgref.learners import Learner


class NothingToTestError(InputError):
    """The records do not allow a protocol, which "all" then leaves out."""


@dataclass(frozen=True)
class Request:
    """The arguments of `ppgref.evaluate`, checked."""

    learner: Learner
    dataset: str | list[Record]
    context: Context
    folds: int | None
    windows_a_record: int | None

    @property
    def is_spc(self) -> bool:
        return self.dataset == "spc2015"

    def records(self) -> list[Record]:
        if not isinstance(self.dataset, str):
            return self.dataset
        records = self.context.records(self.dataset)
        return spc.without_13(records) if self.is_spc else records
