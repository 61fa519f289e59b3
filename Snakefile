# Builds the handbook: snakemake --cores 2
include: "workflow/rules/common.smk"


rule all:
    input:
        "results/handbook.html",
        "results/handbook.pdf",
        "results/manifest.json",


include: "workflow/rules/tables.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/report.smk"


# A job reruns when its settings, code or files differ from those of its last run.
build.rerun_outdated_jobs()


onsuccess:
    # A released version has one handbook, so say at once if this is another.
    if build.was_to_make(files.MANIFEST):
        departure.warn(Path())


onerror:
    build.remove_stale("results/handbook.html", "results/handbook.pdf", "results/manifest.json")
