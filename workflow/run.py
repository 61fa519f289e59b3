"""Runs one job of the workflow: ``snakemake -p`` prints the commands."""

import os
import sys
from pathlib import Path

if __name__ == "__main__":
    # Snakemake shares out the cores, and no sum may depend on a number of threads.
    for library in ("OMP", "OPENBLAS", "MKL"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    os.environ.pop("MPLBACKEND", None)
    os.environ["MATPLOTLIBRC"] = os.devnull  # in place of the user's
    sys.path.insert(0, str(Path(__file__).resolve().parent))

    from machinery.job import main

    sys.exit(main())
