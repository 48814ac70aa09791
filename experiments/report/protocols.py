"""The names of protocols and baselines in claims, shared by the tables and the headlines."""

LEAVE_ONE_OUT = "leave one window out"
BEST_SETTINGS = "best open settings"
SHUFFLED = "shuffled windows"
BLOCKS = "contiguous blocks"
TIME_ORDER = "folds in time order"
UNSEEN_PEOPLE = "unseen people"
UNSEEN_PATIENTS = "unseen patients"
CHUNKS_AT_RANDOM = "chunks at random"
CHUNKS_IN_TIME_ORDER = "chunks in time order"
PRETRAINED = "pretrained"
NOT_ADAPTED = "pretrained, not adapted"
ANOTHER_RECORDING = "enrol on one recording, test on another"
SAME_SITTING = "the enrolment's own sitting"
ANOTHER_DAY = "another day"
WITHOUT_RECORD_13 = "without record 13"
EXTENDED = "extended"  # a network of the poster with two PPG channels and replayed real windows

TRAINING_MEAN = "baseline: training mean"
NEARBY_LABELS = "baseline: neighbouring labels"
ALWAYS_NO = "baseline: always answer no"
RECORD_MEAN = "baseline: record's own mean"
MEAN_AND_SPREAD = "baseline: mean and spread"
HIGHEST_PEAK = "baseline: highest spectral peak"
MEDIAN_BEAT = "baseline: median beat, another day"
BEST_EPOCH = "diagnostic: best epoch, picked on the test window"
CARRIED_OVER = "diagnostic: weights carried over"

EER_OF_A_MINUTE = ("none", "one_month", "EER of a minute")  # a place that neither paper has


def on_records(method: str, decimation: str, records: str) -> str:
    """A row of the poster's table, on one group of records."""
    return f"{method}, {decimation}, records {records}"


def emulated(cycles: int) -> str:
    return f"estimate: emulated Cortex-M4F, cycles an instruction: {cycles}"


POSTER_POOLED = on_records("frequency, with 1-6", "filtered", "1-12")
POSTER_ON_BAMI = on_records("frequency, with 1-6", "filtered", "BAMI-1")
POSTER_EXTENDED = on_records(f"frequency, with 1-6, {EXTENDED}", "filtered", "7-12")
