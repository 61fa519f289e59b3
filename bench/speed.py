"""Times foar beside its peers, each pair in the same run, and prints a Markdown table.

python bench/speed.py [first] [build] [ensemble] [scale] [verdict] [apply] [gaps] [describe] [files]
"""

import os
import platform
import shutil
import subprocess
import sys
import tracemalloc
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

import numpy as np
from files import measure as measure_files
from gaps import measure as measure_gaps
from scipy import signal
from timing import Row, Runner, compare, race

import foar

ROOT = Path(__file__).resolve().parents[1]
ALPHAS = (0.3, 0.6, 0.9, 0.98)
MEMBERS = 100_000
LENGTH = 128  # of a member's record
FREQUENCIES = LENGTH // 2 + 1
SCALE_MEMBERS = 10**7
SAMPLES = 10**7

METHOD = """\
Times are by the wall clock. foar and what it is compared with take turns in the same run.
Values are medians of 5 to 31 rounds. Those for files are the best of 2 or 3 rounds, and the
first `make` and the 10⁷ members are run once. The ratio is foar's value over the other.
"""

# Prints its seconds, and then its peak memory in kB, which only Linux records there.
ONE_ENSEMBLE = f"""
import foar, sys, time
start = time.perf_counter()
foar.ensemble({ALPHAS}, int(sys.argv[1]))
print(time.perf_counter() - start)
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


def python(*arguments: str | Path) -> str:
    done = subprocess.run([sys.executable, *arguments], check=True, capture_output=True, text=True)
    return done.stdout


def first() -> list[Row]:
    """The first `make` in a clone of the last commit. It downloads every package, twice."""
    with TemporaryDirectory() as scratch:

        def make(installer: str) -> None:
            clone = mkdtemp(dir=scratch)
            caches = mkdtemp(dir=scratch)
            subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
            names = ("XDG_CACHE_HOME", "PIP_CACHE_DIR", "UV_CACHE_DIR", "MPLCONFIGDIR")
            empty = {name: f"{caches}/{name}" for name in names}
            not_inherited = {"MAKEFLAGS": "", "ARGS": ""}  # from `make bench ARGS=first`
            variables = os.environ | empty | not_inherited | {"FOAR_INSTALLER": installer}
            subprocess.run(["make"], cwd=clone, env=variables, check=True, capture_output=True)

        ours, theirs = race(lambda: make("uv"), lambda: make("pip"), rounds=1)
    return [Row("First `make`, caches empty (s)", "the same through pip", ours, theirs)]


def build() -> list[Row]:
    """The workflow, beside a baseline that does nothing but draw blank figures."""
    with TemporaryDirectory() as scratch:
        baseline = ROOT / "bench/baseline"
        copy = Path(scratch, "copy")  # of the project, in which a chapter may be edited
        shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "results", "figures"))
        latest_build: dict[Path, str] = {}  # the folder, for each project

        def rebuild(project: Path) -> None:
            snakefile = project / "Snakefile"
            python("-m", "snakemake", "-s", snakefile, "-d", latest_build[project], "--cores", "2")

        def build_cold(project: Path) -> None:
            latest_build[project] = mkdtemp(dir=scratch)
            rebuild(project)

        def edit_and_rebuild() -> None:
            chapter = copy / "notebooks/03-filter.ipynb"
            chapter.write_bytes(chapter.read_bytes().replace(b". ", b". So it is. ", 1))
            rebuild(copy)

        def launch() -> None:
            python("-m", "foar", "handbook", "--out", latest_build[ROOT], "--cores", "2")

        cold, edited, cold_baseline = race(
            lambda: build_cold(copy), edit_and_rebuild, lambda: build_cold(baseline), rounds=5
        )
        build_cold(ROOT)
        idle, idle_launcher, idle_baseline = race(
            lambda: rebuild(ROOT), launch, lambda: rebuild(baseline), rounds=9
        )
    same = "the same baseline"
    return [
        Row("Cold build, 2 cores (s)", "17 blank figures as script jobs", cold, cold_baseline),
        Row("One sentence edited (s)", "a cold build", edited, cold),
        Row("Nothing to do, `snakemake` (s)", same, idle, idle_baseline),
        Row("Nothing to do, `foar handbook` (s)", same, idle_launcher, idle_baseline),
    ]


def ensemble() -> list[Row]:
    def loop() -> None:
        power_sum = np.zeros((len(ALPHAS), FREQUENCIES))
        ratio_sum = np.zeros((len(ALPHAS), FREQUENCIES))
        for x in foar.white_noise(MEMBERS):
            power = np.abs(np.fft.rfft(x)) ** 2
            for i, a in enumerate(ALPHAS):
                output = np.abs(np.fft.rfft(signal.lfilter([1 - a], [1, -a], x))) ** 2
                power_sum[i] += output
                ratio_sum[i] += output / power

    def batch() -> None:
        x = foar.white_noise(MEMBERS)
        _, power = signal.periodogram(x, detrend=False)
        for a in ALPHAS:
            _, output = signal.periodogram(signal.lfilter([1 - a], [1, -a], x), detrend=False)
            output.mean(axis=0)
            (output / power).mean(axis=0)

    def unavoidable_work() -> None:
        block = 500  # members, which stay in the cache
        generator = np.random.default_rng(0)
        transforms = np.empty((block, FREQUENCIES), complex)
        for _ in range(MEMBERS // block):
            x = generator.random((block, LENGTH))
            for _ in range(1 + len(ALPHAS)):
                np.fft.rfft(x, out=transforms)

    peers = {
        "a loop of `lfilter` and `rfft`": loop,
        "one batch, `lfilter` and `periodogram`": batch,
        "only the noise and five FFTs": unavoidable_work,
    }
    seconds = race(lambda: foar.ensemble(ALPHAS, MEMBERS), *peers.values(), rounds=5)
    ours, *others = (1e6 * total / MEMBERS for total in seconds)
    work = "`ensemble`, four α, 10⁵ members (µs a member)"
    return [Row(work, name, ours, theirs) for name, theirs in zip(peers, others, strict=True)]


def scale() -> list[Row]:
    """How an ensemble's time and memory grow with its members."""

    def seconds_and_megabytes(members: int) -> tuple[float, float]:
        seconds, kilobytes = python("-c", ONE_ENSEMBLE, str(members)).split()
        return float(seconds), float(kilobytes) / 1000

    tenth_seconds, tenth_megabytes = seconds_and_megabytes(SCALE_MEMBERS // 10)
    seconds, megabytes = seconds_and_megabytes(SCALE_MEMBERS)
    return [
        Row("`ensemble`, 10⁷ members (s)", "ten times 10⁶ members", seconds, 10 * tenth_seconds),
        Row("`ensemble`, 10⁷ members (peak MB)", "10⁶ members", megabytes, tenth_megabytes),
    ]


def verdict() -> list[Row]:
    """How the time and memory of ``foar.compare`` grow with the length of the records."""
    long, short = (
        partial(foar.compare, foar.Filter(0.95), foar.white_noise(20, length), window="hann")
        for length in (2**16, 2**13)
    )

    def megabytes(run: Runner) -> float:
        tracemalloc.start()
        run()
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return peak / 1e6

    work = "`compare`, Hann window, 20 records of 65,536"
    eighth = "an eighth of the length"
    return [
        Row(f"{work} (s)", eighth, *race(long, short, rounds=5)),
        Row(f"{work} (peak MB)", eighth, megabytes(long), megabytes(short)),
    ]


def apply() -> list[Row]:
    import numbagg
    import pandas
    import polars

    f = foar.Filter(0.9)
    x = foar.white_noise(1, SAMPLES)[0]
    series = pandas.Series(x)
    column = polars.Series(x)
    peers: dict[str, Runner] = {
        "`scipy.signal.lfilter`": lambda: signal.lfilter([0.1], [1, -0.9], x),
        "pandas `ewm`": lambda: series.ewm(alpha=0.1, adjust=False).mean(),
        "polars `ewm_mean`": lambda: column.ewm_mean(alpha=0.1, adjust=False),
        "numbagg `move_exp_nanmean`": lambda: numbagg.move_exp_nanmean(x, alpha=0.1),
    }
    return compare("`Filter.apply`, 10⁷ samples", lambda: f.apply(x), peers, rounds=15)


def gaps() -> list[Row]:
    return measure_gaps()


def describe() -> list[Row]:
    return compare(
        "`foar describe`",
        lambda: python("-m", "foar", "describe", "--alpha", "0.9"),
        {'`python -c "import numpy"`': lambda: python("-c", "import numpy")},
        rounds=31,
    )


def files() -> list[Row]:
    # A process starts from its parent's peak memory, so the parent must be a fresh one.
    with get_context("spawn").Pool(1) as pool:
        return pool.apply(measure_files)


def main() -> None:
    parts = (first, build, ensemble, scale, verdict, apply, gaps, describe, files)
    suites = {part.__name__: part for part in parts}
    chosen = sys.argv[1:] or list(suites)
    for name in chosen:
        if name not in suites:
            sys.exit(f"unknown benchmark {name!r}; choose from {', '.join(suites)}")

    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print(METHOD)
    print("| Work | Compared with | foar | Peer | Ratio |")
    print("|---|---|--:|--:|--:|")
    for name in chosen:
        for row in suites[name]():
            figures = f"{row.ours:.3g} | {row.theirs:.3g} | {row.ours / row.theirs:.2g}"
            print(f"| {row.work} | {row.compared_with} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
