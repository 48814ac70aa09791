"""The public data sets."""

from common.datasets import catalogue
from common.datasets.record import Record


def load_dataset(name: str) -> list[Record]:
    """Load a public data set from `PPG_DATA`, downloading what is missing.

    Args:
        name: "spc2015", "bami", "bidmc", "wrist", "galaxyppg", "wesad", "one_month",
            "perform_af" or "uci_cuffless". The last is several GB;
            `common.datasets.catalogue.records` gives it a record at a time.

    Returns:
        Its records, each with `ppg`, `rate_hz`, `person` and whichever references it has.

    Example:
        >>> first = ppgref.load_dataset("spc2015")[0]
        >>> first.name, first.rate_hz, len(first.hr_bpm)
        ('1', 125.0, 148)
    """
    return list(catalogue.records(name))
