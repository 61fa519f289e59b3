"""Where steps find a build's results, relative to the folder that it runs in."""

from machinery import store

REPORT, PDF, LATEX = "results/handbook.html", "results/handbook.pdf", "results/table_1.tex"
CLAIMS, MANIFEST = "results/claims.json", store.MANIFEST
# What passes between the last steps.
VERDICTS, EQUATIONS = ".foar/verdicts.json", ".foar/equations.json"
DIGEST, CHAPTERS = ".foar/digest.txt", ".foar/chapters.ipynb"


def data(name: str) -> str:
    return f"results/data/{name}.csv"


def shard(index: int, shards: int) -> str:
    return f".foar/shards/{index}_of_{shards}.npy"
