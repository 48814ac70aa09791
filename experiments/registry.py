"""Every paper and every target, in the order of the report. All other lists come from these.

`python -m experiments.registry` prints the targets for the Makefile, before anything is installed,
so this file imports only the standard library.
"""

import sys
from enum import Enum, auto
from typing import NamedTuple


class Training(Enum):
    RECORDED = auto()  # its fits are kept in `results/fits`
    NONE = auto()
    WHOLE_RUN = auto()  # only its finished tables are kept


class Target(NamedTuple):
    name: str
    steps: str  # what has its `plan`, `score` and `render`: a module, or "module:object"
    what: str
    training: Training = Training.RECORDED
    settings: tuple[str, ...] = ()  # the classes that `--set` may change
    groups: tuple[str, ...] = ()  # besides its section's, and "all"
    needs_extras: bool = False


class Section(NamedTuple):
    """A part of the report: a paper, or work of our own."""

    key: str
    title: str
    package: str
    settings: tuple[str, ...]
    targets: tuple[Target, ...]
    is_paper: bool = True
    in_all: bool = True  # whether `make all` runs it


HEART_RATE = "cornet.settings:Settings"
IDENTITY = "cornet.settings:IdentitySettings"
PPNET = "ppnet.settings:Settings"
PULSEID = "pulseid.settings:Settings"
POSTER = "lowpower_hr.settings:Settings"
RECORDED, NONE, WHOLE_RUN = Training

# fmt: off
CORNET_TARGETS = (
    Target("cornet-table1-hr", "cornet.heart_rate", "Table I, heart rate; Figs. 1 and 7",
           RECORDED, (HEART_RATE,), ("table1", "cornet-table1", "demo")),
    Target("cornet-table1-id", "cornet.identity", "Table I, identification",
           RECORDED, (IDENTITY,), ("table1", "cornet-table1")),
    Target("cornet-protocols", "cornet.protocols", "Table I under other protocols",
           RECORDED, (HEART_RATE, IDENTITY), ("cornet-protocols",)),
    Target("cornet-conditions", "cornet.conditions", "what gives the published error",
           RECORDED, (HEART_RATE,), ("cornet-protocols",)),
    Target("cornet-tuning", "cornet.tuning", "the unstated settings, on validation windows"),
    Target("cornet-length", "cornet.identity_length", "identification's learning curve"),
    Target("cornet-another-day", "another_day.cornet", "identification in later weeks",
           RECORDED, (IDENTITY,)),
    Target("cornet-table2", "cornet.daily_life", "Table II and Fig. 9, on stand-ins",
           RECORDED, (HEART_RATE,), ("table2",)),
    Target("cornet-table3", "cornet.complexity", "Table III, complexity",
           NONE, (IDENTITY,), ("table3",)),
)
PPNET_TARGETS = (
    Target("ppnet-data", "ppnet.data", "exclusions, and the beat detectors' accuracy", NONE),
    Target("ppnet-table1a", "ppnet.accuracy", "Table I-A, with stricter protocols",
           RECORDED, (PPNET,), ("ppnet-table1", "demo")),
    Target("ppnet-table1b", "ppnet.variants:DURATIONS", "Table I-B, record length",
           RECORDED, (PPNET,), ("ppnet-table1",)),
    Target("ppnet-table1c", "ppnet.variants:CNN_ONLY", "Table I-C, CNN only",
           RECORDED, (PPNET,), ("ppnet-table1",)),
    Target("ppnet-table2a", "ppnet.variants:FULL_RATE", "Table II-A, 1,000 samples",
           RECORDED, (PPNET,), ("ppnet-table2",)),
    Target("ppnet-table2b", "ppnet.variants:STRIDE", "Table II-B, stride",
           RECORDED, (PPNET,), ("ppnet-table2",)),
    Target("ppnet-table3", "ppnet.literature:ON_MIMIC", "Table III, pressure on MIMIC",
           RECORDED, (PPNET,)),
    Target("ppnet-table4", "ppnet.literature:ON_OTHER_SETS", "Table IV, pressure on other sets",
           RECORDED, (PPNET,)),
    Target("ppnet-table5", "ppnet.literature:HEART_RATE", "Table V, heart rate",
           RECORDED, (PPNET,)),
    Target("ppnet-table6", "ppnet.bhs_scale", "Table VI, the BHS scale", NONE),
    Target("ppnet-table7", "ppnet.bhs", "Table VII, BHS grades", RECORDED, (PPNET,)),
    Target("ppnet-table8", "ppnet.aami", "Table VIII, the AAMI check", RECORDED, (PPNET,)),
    Target("ppnet-table9", "ppnet.complexity", "Table IX, complexity", NONE, (PPNET,)),
    Target("ppnet-figures", "ppnet.figures", "Figs. 4 to 6", RECORDED, (PPNET,)),
    Target("ppnet-scaling", "ppnet.scaling", "fewer records, and twice the epochs",
           RECORDED, (PPNET,)),
)
PULSEID_TARGETS = (
    Target("pulseid-table1", "pulseid.data", "Table 1 and Fig. 1, the data", NONE),
    Target("pulseid-table2", "pulseid.partitions", "Table 2, the partition", NONE),
    Target("pulseid-table3", "pulseid.verification", "Table 3, Figs. 3 to 5, EER and MACs",
           RECORDED, (PULSEID,), ("demo",)),
    Target("pulseid-protocols", "pulseid.protocols", "Table 3 under other protocols",
           RECORDED, (PULSEID,)),
    Target("pulseid-another-day", "another_day.pulseid", "verification in later weeks",
           RECORDED, (PULSEID,)),
)
POSTER_TARGETS = (
    Target("lowpower-simulator", "lowpower.simulator", "the simulator beside real windows", NONE),
    Target("lowpower-choices", "lowpower.choices", "the open settings, on records 1 to 6"),
    Target("lowpower-table", "lowpower.results", "the poster's results",
           RECORDED, (POSTER,), ("demo",)),
    Target("lowpower-power", "lowpower.power", "the power budget, with computing"),
)
TRACKER = Target("tracker-table", "tracker.table", "our tracker, on people never seen",
                 WHOLE_RUN, needs_extras=True)
BEATS = Target("beats-table", "tracker.beats", "our beats and variability, against the ECG",
               WHOLE_RUN, needs_extras=True)
BREATHING = Target("breathing-table", "tracker.breathing", "our breathing rate, against the chest",
                   WHOLE_RUN, needs_extras=True)
EXPORT = Target("export-table", "export", "every network as LiteRT", WHOLE_RUN, needs_extras=True)
FIRMWARE = Target("firmware-table", "firmware.table", "flash, RAM and power on a Cortex-M4F",
                  WHOLE_RUN, needs_extras=True)
BENCH = Target("bench", "bench.table", "training speed, on an idle machine",
               WHOLE_RUN, needs_extras=True)

SECTIONS = (
    Section("cornet", "CorNET", "cornet", (HEART_RATE, IDENTITY), CORNET_TARGETS),
    Section("ppnet", "PP-Net", "ppnet", ("ppnet.settings:Selection", PPNET), PPNET_TARGETS),
    Section("pulseid", "PulseID", "pulseid", (PULSEID,), PULSEID_TARGETS),
    Section("lowpower", "Low-power poster", "lowpower_hr", (POSTER,), POSTER_TARGETS),
    Section("tracker", "Our tracker", "hr_tracker",
            ("hr_tracker.settings:Settings", "hr_tracker.settings:Decoding"), (TRACKER,),
            is_paper=False),
    Section("beats", "Our beats", "hr_tracker", (), (BEATS, BREATHING), is_paper=False),
    Section("export", "Export", "", (), (EXPORT,), is_paper=False, in_all=False),
    Section("firmware", "On a microcontroller", "lowpower_hr", (), (FIRMWARE,),
            is_paper=False, in_all=False),
    Section("bench", "Speed", "", (), (BENCH,), is_paper=False, in_all=False),
)
# fmt: on

TARGETS = {target.name: target for section in SECTIONS for target in section.targets}
SECTION_OF = {target.name: section for section in SECTIONS for target in section.targets}
PAPERS = {section.package: section.title for section in SECTIONS if section.is_paper}


def _groups() -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {}
    for name, target in TARGETS.items():
        section = SECTION_OF[name]
        member_of = list(target.groups)
        if section.is_paper:
            member_of.append(section.key)
        if section.in_all:
            member_of.append("all")
        for group in member_of:
            groups.setdefault(group, []).append(name)
    return groups


GROUPS = _groups()


def having(*training: Training) -> list[str]:
    """The names of the targets that train in one of these ways."""
    return [name for name, target in TARGETS.items() if target.training in training]


if __name__ == "__main__":
    if "--needing-extras" in sys.argv:
        print(*(name for name, target in TARGETS.items() if target.needs_extras))
    else:
        print(*dict.fromkeys([*GROUPS, *TARGETS]))
