"""Every table that `ppgref table` and the Makefile can make, in the order of the report."""

# name: (module:function under `experiments`, what it makes)
TARGETS = {
    "cornet-table1-hr": ("cornet_tables.heart_rate:run", "Table I, heart rate; Figs. 1 and 7"),
    "cornet-table1-id": ("cornet_tables.identity:run", "Table I, identification"),
    "cornet-protocols": ("cornet_tables.protocols:run", "Table I under other protocols"),
    "cornet-tuning": ("cornet_tables.tuning:run", "the unstated settings, on validation windows"),
    "cornet-table2": ("cornet_tables.daily_life:run", "Table II and Fig. 9, on stand-ins"),
    "cornet-table3": ("cornet_tables.complexity:run", "Table III, complexity"),
    "ppnet-data": ("ppnet_tables.data:run", "exclusions, and the beat detectors' accuracy"),
    "ppnet-table1a": ("ppnet_tables.accuracy:run", "Table I-A, with stricter protocols"),
    "ppnet-table1b": ("ppnet_tables.variants:durations", "Table I-B, record length"),
    "ppnet-table1c": ("ppnet_tables.variants:cnn_only", "Table I-C, CNN only"),
    "ppnet-table2a": ("ppnet_tables.variants:full_rate", "Table II-A, 1,000 samples"),
    "ppnet-table2b": ("ppnet_tables.variants:stride", "Table II-B, stride"),
    "ppnet-table3": ("ppnet_tables.literature:on_mimic", "Table III, pressure on MIMIC"),
    "ppnet-table4": ("ppnet_tables.literature:on_other_sets", "Table IV, pressure on other sets"),
    "ppnet-table5": ("ppnet_tables.literature:heart_rate", "Table V, heart rate"),
    "ppnet-table6": ("ppnet_tables.standards:scale", "Table VI, the BHS scale"),
    "ppnet-table7": ("ppnet_tables.standards:bhs", "Table VII, BHS grades"),
    "ppnet-table8": ("ppnet_tables.standards:aami", "Table VIII, the AAMI check"),
    "ppnet-table9": ("ppnet_tables.complexity:run", "Table IX, complexity"),
    "ppnet-figures": ("ppnet_tables.figures:run", "Figs. 4 to 6"),
    "pulseid-table1": ("pulseid_tables.data:cohorts", "Table 1 and Fig. 1, the data"),
    "pulseid-table2": ("pulseid_tables.data:partitions", "Table 2, the partition"),
    "pulseid-table3": ("pulseid_tables.verification:run", "Table 3, Figs. 3 to 5, EER and MACs"),
    "pulseid-protocols": ("pulseid_tables.protocols:run", "Table 3 under other protocols"),
    "lowpower-simulator": ("lowpower_tables.simulator:run", "the simulator beside real windows"),
    "lowpower-table": ("lowpower_tables.results:run", "the poster's results"),
    "lowpower-power": ("lowpower_tables.power:run", "the power budget, with computing"),
    "tracker-table": ("tracker_tables.table:run", "our tracker, on people never seen"),
    "export-table": ("export_table:run", "every network as LiteRT"),
    "bench": ("bench.table:run", "training speed, on an idle machine"),
}

GROUPS = {
    "table1": ["cornet-table1-hr", "cornet-table1-id"],
    "cornet-table1": ["cornet-table1-hr", "cornet-table1-id"],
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
