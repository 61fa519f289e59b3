# Settings → results/data/*.csv

# The filters without their names, so that renaming one reruns no simulation.
FILTERS = [catalogue.without_name(entry) for entry in SETTINGS["filters"]]
STUDY = SETTINGS["convergence"]
SHARD = f".foar/shards/{{index}}_of_{STUDY['shards']}.npy"

# A rule for each of these modules of handbook/tables, with the settings that it is given.
# Its `job.config` holds those and no others.
STEPS = {
    "formulas": step("tables.formulas"),
    "experiments": step("tables.experiments", "seed", "record_length", "members"),
    "coverage": step("tables.coverage", "seed", "record_length"),
    "readings": step("tables.readings", "seed"),
    "measuring": step("tables.measuring", "seed"),
    "record_length": step("tables.record_length", "seed"),
    "sheets": step("tables.sheets", "seed", filters=FILTERS),
    # Apart from the sheets, so that rebuilding one of them cannot shorten the list.
    "sheet_index": step("tables.sheets:index", filters=FILTERS),
}
# A module writes the table of each figure that the catalogue gives it, and these, which have none.
UNDRAWN = {
    "formulas": ["table_1", "table_1_cells", "discard"],
    "experiments": ["draws"],
    "coverage": ["coverage"],
    "readings": [
        "readings",
        "readings_together",
        "readings_typical",
        "readings_errors",
        "readings_window",
    ],
    "sheet_index": ["sheets"],
    "convergence": ["convergence_runs"],
}
# At most, since a sheet's records may be up to 16,384 samples long.
SHEET_SAMPLES = 16_384 * sum(entry.get("members", 900) for entry in FILTERS)
# The members that a module simulates, where the settings can make that slow.
MEMBERS = {
    "experiments": 2 * sum(SETTINGS["members"].values()),  # a size serves up to two figures
    "coverage": 1_200_000,  # its ENSEMBLES times the members of its CASES, rounded up
    "sheets": SHEET_SAMPLES // SETTINGS["record_length"],  # as members of the usual length
}

TABLE_MODULES = [*STEPS, "convergence"]  # the last has inputs, and so a rule of its own below
TABLES = [path for module in TABLE_MODULES for path in tables(module)]

# A module runs only if it has both a rule and a table.
for module_name in [*(figure.table for figure in CATALOGUE), *UNDRAWN]:
    if module_name not in TABLE_MODULES:
        raise Refusal(f"add tables/{module_name}.py to STEPS, in workflow/rules/tables.smk")
for module_name in TABLE_MODULES:
    if not tables(module_name):
        raise Refusal(
            f"tables/{module_name}.py has no table listed; give it a figure in "
            "workflow/handbook/catalogue.py, or add its table to UNDRAWN in workflow/rules/tables.smk"
        )

for module_name, command in STEPS.items():

    rule:
        name:
            module_name
        output:
            tables(module_name),
        params:
            step=command,
        log:
            f".foar/logs/{module_name}.log",
        resources:
            **on_a_cluster(MEMBERS.get(module_name, 0)),
        shell:
            RUN


rule shard:
    """One share of the convergence study's simulations."""
    output:
        SHARD,
    params:
        step=step("tables.shards", "seed", "record_length", "convergence"),
    log:
        ".foar/logs/shard_{index}.log",
    priority: 1  # the longest job starts first
    resources:
        # The factor of 2 leaves room for the study's smaller ensembles.
        **on_a_cluster(2 * STUDY["largest"] * STUDY["repeats"] / STUDY["shards"]),
    shell:
        RUN


rule convergence:
    """What a larger ensemble does to each estimator."""
    input:
        expand(SHARD, index=range(STUDY["shards"])),
    output:
        tables("convergence"),
    params:
        step=step("tables.convergence", "seed", "record_length", "convergence"),
    log:
        ".foar/logs/convergence.log",
    resources:
        **on_a_cluster(),
    shell:
        RUN
