# The settings of this build, and the helpers that the other rules share.
import sys
from pathlib import Path

# So that Python finds the packages in workflow/, wherever Snakemake was started.
sys.path.insert(0, str(Path(str(workflow.current_basedir)).parent))

from handbook import catalogue, contents, files
from machinery.build import RUN, Build
from machinery.internals import Refusal
from verification import departure

# `config` holds the user's changes only. Build lays them over workflow/config.yaml and checks them.
build = Build(workflow, config)
SETTINGS = build.config

# step("tables.coverage", "seed") runs handbook/tables/coverage.py, and gives it that one setting.
step = build.step
CATALOGUE = catalogue.figures(SETTINGS).values()


def data(*names):
    """results/data/NAME.csv for each name."""
    return [report(files.data(name), category="Data") for name in names]


def tables(module):
    """The files that a module of handbook/tables writes."""
    drawn = [figure.name for figure in CATALOGUE if figure.table == module]
    return data(*drawn, *UNDRAWN.get(module, []))


def images(*names):
    """figures/NAME.svg, .pdf and .png for each name."""
    paths = expand("figures/{name}.{kind}", name=names, kind=["svg", "pdf", "png"])
    # report() lists a file in `snakemake --report`, where one format of each figure is enough.
    return [report(path, category="Figures") if path.endswith(".svg") else path for path in paths]


def on_a_cluster(members=0):
    """Generous resources for a job that simulates so many members. A local build needs none."""
    seconds_per_member = 20e-6  # for a record of 128 samples
    minutes_for_the_rest = 10
    seconds = members * SETTINGS["record_length"] / 128 * seconds_per_member
    return {"mem_mb": 1000, "runtime": minutes_for_the_rest + int(seconds / 60)}
