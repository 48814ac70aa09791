"""Every table that `ppgref table` and the Makefile can make, in the order of the report."""

# name: (module:function under `experiments`, what it makes)
TARGETS = {
    "cornet-table1-hr": ("cornet.heart_rate:run", "Table I, heart rate; Figs. 1 and 7"),
    "cornet-table1-id": ("cornet.identity:run", "Table I, identification"),
    "cornet-protocols": ("cornet.protocols:run", "Table I under other protocols"),
    "cornet-conditions": ("cornet.conditions:run", "what gives the published error"),
    "cornet-tuning": ("cornet.tuning:run", "the unstated settings, on validation windows"),
    "cornet-table2": ("cornet.daily_life:run", "Table II and Fig. 9, on stand-ins"),
    "cornet-table3": ("cornet.complexity:run", "Table III, complexity"),
    "ppnet-data": ("ppnet.data:run", "exclusions, and the beat detectors' accuracy"),
    "ppnet-table1a": ("ppnet.accuracy:run", "Table I-A, with stricter protocols"),
    "ppnet-table1b": ("ppnet.variants:durations", "Table I-B, record length"),
    "ppnet-table1c": ("ppnet.variants:cnn_only", "Table I-C, CNN only"),
    "ppnet-table2a": ("ppnet.variants:full_rate", "Table II-A, 1,000 samples"),
    "ppnet-table2b": ("ppnet.variants:stride", "Table II-B, stride"),
    "ppnet-table3": ("ppnet.literature:on_mimic", "Table III, pressure on MIMIC"),
    "ppnet-table4": ("ppnet.literature:on_other_sets", "Table IV, pressure on other sets"),
    "ppnet-table5": ("ppnet.literature:heart_rate", "Table V, heart rate"),
    "ppnet-table6": ("ppnet.standards:scale", "Table VI, the BHS scale"),
    "ppnet-table7": ("ppnet.standards:bhs", "Table VII, BHS grades"),
    "ppnet-table8": ("ppnet.standards:aami", "Table VIII, the AAMI check"),
    "ppnet-table9": ("ppnet.complexity:run", "Table IX, complexity"),
    "ppnet-figures": ("ppnet.figures:run", "Figs. 4 to 6"),
    "pulseid-table1": ("pulseid.data:cohorts", "Table 1 and Fig. 1, the data"),
    "pulseid-table2": ("pulseid.data:partitions", "Table 2, the partition"),
    "pulseid-table3": ("pulseid.verification:run", "Table 3, Figs. 3 to 5, EER and MACs"),
    "pulseid-protocols": ("pulseid.protocols:run", "Table 3 under other protocols"),
    "lowpower-simulator": ("lowpower.simulator:run", "the simulator beside real windows"),
    "lowpower-choices": ("lowpower.choices:run", "the open settings, on records 1 to 6"),
    "lowpower-table": ("lowpower.results:run", "the poster's results"),
    "lowpower-power": ("lowpower.power:run", "the power budget, with computing"),
    "tracker-table": ("tracker.table:run", "our tracker, on people never seen"),
    "beats-table": ("tracker.beats:run", "our beats and RMSSD, against the ECG"),
    "export-table": ("export:run", "every network as LiteRT"),
    "bench": ("bench.table:run", "training speed, on an idle machine"),
}

GROUPS = {
    "table1": ["cornet-table1-hr", "cornet-table1-id"],
    "cornet-table1": ["cornet-table1-hr", "cornet-table1-id"],
    "cornet-protocols": ["cornet-protocols", "cornet-conditions"],
    "table2": ["cornet-table2"],
    "table3": ["cornet-table3"],
    "ppnet-table1": ["ppnet-table1a", "ppnet-table1b", "ppnet-table1c"],
    "ppnet-table2": ["ppnet-table2a", "ppnet-table2b"],
    "demo": ["cornet-table1-hr", "ppnet-table1a", "pulseid-table3", "lowpower-table"],
    **{
        paper: [name for name in TARGETS if name.startswith(paper)]
        for paper in ("cornet", "ppnet", "pulseid", "lowpower")
    },
    "all": [name for name in TARGETS if name not in ("export-table", "bench")],
}

# The targets whose fits can be kept in `results/fits`, and those that train nothing.
RECORDED = (
    "cornet-table1-hr",
    "cornet-table1-id",
    "cornet-protocols",
    "cornet-conditions",
    "cornet-tuning",
    "cornet-table2",
    "ppnet-table1a",
    "ppnet-table1b",
    "ppnet-table1c",
    "ppnet-table2a",
    "ppnet-table2b",
    "ppnet-table3",
    "ppnet-table4",
    "ppnet-table5",
    "ppnet-table7",
    "ppnet-table8",
    "ppnet-figures",
    "pulseid-table3",
    "pulseid-protocols",
    "lowpower-choices",
    "lowpower-table",
    "lowpower-power",
)
UNTRAINED = (
    "cornet-table3",
    "ppnet-data",
    "ppnet-table6",
    "ppnet-table9",
    "pulseid-table1",
    "pulseid-table2",
    "lowpower-simulator",
)
REBUILT = (*RECORDED, *UNTRAINED)  # what `make results` computes again, with no training
