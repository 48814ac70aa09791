"""The two standards for blood-pressure devices. Errors are in mmHg."""

import numpy as np

BHS_LIMITS_MMHG = (5, 10, 15)
# The least percentage of errors within each limit.
BHS_GRADES = {"A": (60, 85, 95), "B": (50, 75, 90), "C": (40, 65, 85)}
AAMI_MEAN_MMHG = 5
AAMI_SD_MMHG = 8
AAMI_SUBJECTS = 85


def bhs_grade(error: np.ndarray) -> str:
    """The best grade whose three percentages are all reached, or D."""
    if not len(error):
        return "D"
    within = np.array([np.count_nonzero(np.abs(error) <= limit) for limit in BHS_LIMITS_MMHG])
    for grade, least_percent in BHS_GRADES.items():
        if np.all(100 * within >= np.array(least_percent) * len(error)):
            return grade
    return "D"


def aami_failures(error: np.ndarray, subjects: int) -> list[str]:
    """Which of "ME", "SD" and "subjects" fail the AAMI criterion. An empty list is a pass."""
    holds = {
        "ME": len(error) > 0 and abs(error.mean()) <= AAMI_MEAN_MMHG,
        "SD": len(error) > 0 and error.std() <= AAMI_SD_MMHG,
        "subjects": subjects >= AAMI_SUBJECTS,
    }
    return [name for name, held in holds.items() if not held]
