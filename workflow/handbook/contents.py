"""What the handbook is made from."""

from machinery import ROOT

#: The chapters, in the report's order, which the numbers in their names do not set. Any other
#: notebook in the folder, such as a copy, is left alone.
CHAPTERS = [
    ROOT / f"notebooks/{name}.ipynb"
    for name in (
        "01-summary",
        "02-card",
        "03-filter",
        "04-properties",
        "07-choosing-alpha",
        "05-examples",
        "06-record-length",
        "08-measuring",
        "09-in-practice",
        "10-citing",
        "11-readings",
        "12-convergence",
        "13-claims",
    )
]

NOTEBOOKS = [f"notebooks/{path.name}" for path in CHAPTERS]

#: The files that the manifest's ``source_digest`` covers.
SOURCES = [
    "Snakefile",
    "CITATION.cff",
    "foar/**/*.py",
    "workflow/**/*.py",
    "workflow/rules/*.smk",
    "workflow/*.schema.yaml",
    "workflow/template/**/*",
    "notebooks/**/*",
    *NOTEBOOKS,
]
