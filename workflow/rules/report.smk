# Tables and figures → the ledger of claims and equations → the chapters → the report
# `reads` names the source files that a step uses besides the Python that it imports.
from handbook.report import citation
from machinery import BuildError

# A fault in CITATION.cff stops the build now, before any job has run.
try:
    citation.read()
except BuildError as error:
    raise Refusal(str(error)) from None

TEMPLATE = [f"workflow/template/{name}" for name in ("*.j2", "*.css", "*.js", "fonts/*.woff2")]
BESIDE_NOTEBOOKS = "notebooks/**/*"  # chapter.py, and any picture or data file
HANDBOOK_CODE = "workflow/handbook/**/*.py"  # the page lists the source of the checks
IN_KERNEL = ["foar/*.py", HANDBOOK_CODE, "workflow/template/*.j2", BESIDE_NOTEBOOKS]


rule claims:
    """Checks each claim, and stops the build if one fails."""
    input:
        TABLES,
    output:
        ".foar/verdicts.json",
    params:
        step=step("claims", *SETTINGS, reads=["workflow/handbook/claims/*.py"]),
    log:
        ".foar/logs/claims.log",
    resources:
        **on_a_cluster(),
    shell:
        RUN


rule equations:
    """Likewise each formula that the chapters print."""
    output:
        ".foar/equations.json",
    params:
        step=step("equations.judge", reads=[*contents.NOTEBOOKS, "workflow/handbook/equations/*.py"]),
    log:
        ".foar/logs/equations.log",
    resources:
        **on_a_cluster(),
    shell:
        RUN


rule ledger:
    """Lists both, and takes the digest of all results."""
    input:
        TABLES,
        ".foar/verdicts.json",
        ".foar/equations.json",
    output:
        report("results/claims.json", category="Report"),
        ".foar/digest.txt",
    params:
        step=step("report.ledger", *SETTINGS),
    log:
        ".foar/logs/ledger.log",
    resources:
        **on_a_cluster(),
    shell:
        RUN


rule references:
    """Writes the BibTeX entries, which name that digest."""
    input:
        ".foar/digest.txt",
    output:
        report("results/references.bib", category="Report"),
    params:
        step=step("report.references", "seed", reads=[citation.FILE]),
    log:
        ".foar/logs/references.log",
    resources:
        **on_a_cluster(),
    shell:
        RUN


rule chapters:
    """Runs the notebooks in a Jupyter kernel."""
    input:
        TABLES,
        "results/claims.json",
        ".foar/digest.txt",
    output:
        ".foar/chapters.ipynb",
    params:
        step=step("report.chapters", *SETTINGS, reads=[*contents.NOTEBOOKS, *IN_KERNEL, citation.FILE]),
    log:
        ".foar/logs/chapters.log",
    resources:
        **on_a_cluster(),
    shell:
        RUN


rule report:
    """Exports them with nbconvert, as one page that needs no other file."""
    input:
        ".foar/chapters.ipynb",
        TABLES,
        [f"figures/{figure.name}.svg" for figure in CATALOGUE],
        "results/claims.json",
        "results/references.bib",
        ".foar/digest.txt",
    output:
        report("results/handbook.html", category="Report"),
        report("results/table_1.tex", category="Data"),
    params:
        step=step("report.page", *SETTINGS, reads=[*TEMPLATE, HANDBOOK_CODE, BESIDE_NOTEBOOKS, citation.FILE]),
    log:
        ".foar/logs/report.log",
    resources:
        **on_a_cluster(),
    shell:
        RUN


rule pdf:
    """Typesets that page, and attaches the results."""
    input:
        "results/handbook.html",
        TABLES,
        "results/claims.json",
        ".foar/digest.txt",
    output:
        report("results/handbook.pdf", category="Report"),
    params:
        step=step("report.pdf", *SETTINGS, reads=["workflow/template/*.typ"]),
    log:
        ".foar/logs/pdf.log",
    resources:
        **on_a_cluster(),
    shell:
        RUN


rule manifest:
    """Lists a whole build, and removes what only earlier settings made."""
    input:
        TABLES,
        FIGURES,
        "results/claims.json",
        "results/references.bib",
        "results/table_1.tex",
        "results/handbook.html",
        "results/handbook.pdf",
        ".foar/digest.txt",
    output:
        report("results/manifest.json", category="Report"),
    params:
        step=step("report.manifest", *SETTINGS, reads=contents.SOURCES),
    log:
        ".foar/logs/manifest.log",
    resources:
        **on_a_cluster(),
    shell:
        RUN
