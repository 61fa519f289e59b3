"""Runs one job of the workflow: ``snakemake -p`` prints the commands."""

import gc
import os
import sys
from pathlib import Path

if __name__ == "__main__":
    # Snakemake shares out the cores, and no sum may depend on a number of threads.
    for library in ("OMP", "OPENBLAS", "MKL"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    # The user's own settings for matplotlib must not change a figure.
    os.environ.pop("MPLBACKEND", None)
    os.environ["MATPLOTLIBRC"] = os.devnull
    sys.path.insert(0, str(Path(__file__).resolve().parent))

    # A job is short, and keeps most objects that it makes, so look for garbage less often.
    gc.set_threshold(100_000)

    # Only now, because the libraries read those variables as they are imported.
    from machinery.job import main

    status = main()
    gc.freeze()  # spares a last search for garbage as Python exits
    sys.exit(status)
