"""Where steps find a build's results, relative to the folder that it runs in."""

from machinery import store

# What a build publishes, besides the tables and figures.
REPORT = "results/handbook.html"
PDF = "results/handbook.pdf"
LATEX = "results/table_1.tex"
REFERENCES = "results/references.bib"
CLAIMS = "results/claims.json"
MANIFEST = store.MANIFEST

# What passes between the last steps.
VERDICTS = ".foar/verdicts.json"
EQUATIONS = ".foar/equations.json"
DIGEST = ".foar/digest.txt"
CHAPTERS = ".foar/chapters.ipynb"


def data(name: str) -> str:
    return f"results/data/{name}.csv"


def shard(index: int, shards: int) -> str:
    """The file of one share of the convergence study. The index runs from 0."""
    return f".foar/shards/{index}_of_{shards}.npy"
