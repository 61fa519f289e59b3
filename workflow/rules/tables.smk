# Settings → results/data/*.csv
# Priorities start the longest jobs first, and leave the drawing to run beside the claims.
FORMULAS = ["figure_01", "figure_02", "figure_03", "figure_04", "cutoff", "high_pass"]
SPECTRA = ["figure_05", "figure_06", "figure_07", "figure_08", "figure_17"]
SERIES = ["overview", *(f"figure_{number:02}" for number in range(9, 17))]
FILTERS = [{"alpha": entry["alpha"], "dt": entry["dt"]} for entry in SETTINGS["filters"]]
SHEETS = [catalogue.sheet_name(**entry) for entry in FILTERS]
STUDY = SETTINGS["convergence"]
SHARD = f".foar/shards/{{index}}_of_{STUDY['shards']}.npy"
READINGS = ["readings", "readings_together", "readings_typical", "readings_errors"]
STUDIES = ["record_length", "convergence", "measuring"]

DRAWN = [*FORMULAS, *SPECTRA, *SERIES, *STUDIES, *SHEETS]
UNDRAWN = [
    *("table_1", "table_1_cells", "discard", "coverage", "convergence_runs", "sheets"),
    *READINGS,
]
TABLES = data(*DRAWN, *UNDRAWN)


rule formulas:
    """All that needs no noise."""
    output:
        data(*FORMULAS, "table_1", "table_1_cells", "discard"),
    params:
        step=step("tables.formulas"),
    log:
        ".foar/logs/formulas.log",
    priority: 2
    resources:
        mem_mb=500,
        runtime=10,
    shell:
        RUN


rule experiments:
    """The memo's experiments with noise."""
    output:
        data(*SPECTRA, *SERIES),
    params:
        step=step("tables.experiments", "seed", "record_length", "members"),
    log:
        ".foar/logs/experiments.log",
    priority: 2
    resources:
        mem_mb=500,
        runtime=minutes(2 * sum(SETTINGS["members"].values())),
    shell:
        RUN


rule coverage:
    """How often the predicted bands hold."""
    output:
        data("coverage"),
    params:
        step=step("tables.coverage", "seed", "record_length"),
    log:
        ".foar/logs/coverage.log",
    priority: 4
    resources:
        mem_mb=500,
        runtime=minutes(1_200_000),
    shell:
        RUN


rule readings:
    """The memo's whole experiment, repeated under each reading of it."""
    output:
        data(*READINGS),
    params:
        step=step("tables.readings", "seed"),
    log:
        ".foar/logs/readings.log",
    priority: 3
    resources:
        mem_mb=500,
        runtime=10,
    shell:
        RUN


rule measuring:
    """Five ways to measure a response."""
    output:
        data("measuring"),
    params:
        step=step("tables.measuring", "seed"),
    log:
        ".foar/logs/measuring.log",
    priority: 2
    resources:
        mem_mb=500,
        runtime=10,
    shell:
        RUN


rule record_length:
    """Bias against the length of a record."""
    output:
        data("record_length"),
    params:
        step=step("tables.record_length", "seed"),
    log:
        ".foar/logs/record_length.log",
    priority: 2
    resources:
        mem_mb=500,
        runtime=10,
    shell:
        RUN


rule sheets:
    """Responses and a simulation for each filter in the config."""
    output:
        data(*SHEETS),
    params:
        step=step("tables.sheets", "seed", filters=FILTERS),
    log:
        ".foar/logs/sheets.log",
    priority: 2
    resources:
        mem_mb=500,
        runtime=10,
    shell:
        RUN


rule sheet_index:
    """The list of data sheets, kept apart so that rebuilding one sheet cannot shorten it."""
    output:
        data("sheets"),
    params:
        step=step("tables.sheets:index", filters=FILTERS),
    log:
        ".foar/logs/sheet_index.log",
    priority: 2
    resources:
        mem_mb=500,
        runtime=10,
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
    wildcard_constraints:
        index=r"\d+",
    priority: 4
    resources:
        mem_mb=1000,
        runtime=minutes(2 * STUDY["largest"] * STUDY["repeats"] / STUDY["shards"]),
    shell:
        f"{RUN} --shard {{wildcards.index}}"


rule convergence:
    """What a larger ensemble does to each estimator."""
    input:
        expand(SHARD, index=range(STUDY["shards"])),
    output:
        data("convergence", "convergence_runs"),
    params:
        step=step("tables.convergence", "seed", "record_length", "convergence"),
    log:
        ".foar/logs/convergence.log",
    priority: 2
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        RUN
