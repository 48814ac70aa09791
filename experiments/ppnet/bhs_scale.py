"""Table VI: the scale of the British Hypertension Society."""

from common.metrics.pressure import BHS_GRADES, BHS_LIMITS_MMHG
from experiments.context import Context
from experiments.fits import Fits
from experiments.report.ledger import Ledger
from experiments.report.sheet import Sheet

HEADINGS = [f"≤{limit} mmHg" for limit in BHS_LIMITS_MMHG]


def score(context: Context, fits: Fits, ledger: Ledger) -> dict[str, tuple[int, int, int]]:
    return BHS_GRADES


def render(grades: dict[str, tuple[int, int, int]], sheet: Sheet) -> None:
    rows = [[grade, *needed] for grade, needed in grades.items()]
    title = "PP-Net Table VI: the BHS scale, least % of errors"
    sheet.table("table6", title, ["Grade", *HEADINGS], rows, "Anything worse is grade D.")
