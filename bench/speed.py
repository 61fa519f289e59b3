"""Times foar beside its peers, each pair in the same run, and prints a Markdown table.

python bench/speed.py [first] [build] [ensemble] [scale] [apply] [gaps] [describe] [files]
"""

import os
import platform
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory, mkdtemp

import numpy as np
from files import measure as measure_files
from gaps import measure as measure_gaps
from scipy import signal

import foar

ROOT = Path(__file__).resolve().parents[1]
ALPHAS, MEMBERS = (0.3, 0.6, 0.9, 0.98), 100_000

#: Work, peer, our measure, the peer's, and the largest ratio that is aimed at.
Row = tuple[str, str, float, float, float | None]


def race(rounds: int, *runners: Callable[[], object]) -> list[float]:
    """Median seconds for each. They take turns, so that a busy spell falls on all alike."""
    times: list[list[float]] = [[] for _ in runners]
    for _ in range(rounds):
        for runner, taken in zip(runners, times, strict=True):
            start = time.perf_counter()
            runner()
            taken.append(time.perf_counter() - start)
    return [median(taken) for taken in times]


def python(*arguments: str | Path) -> str:
    done = subprocess.run([sys.executable, *arguments], check=True, capture_output=True, text=True)
    return done.stdout


def first() -> list[Row]:
    """The first `make` in a clone of the last commit. It downloads every package, twice."""
    with TemporaryDirectory() as scratch:

        def make(installer: str) -> None:
            clone, caches = mkdtemp(dir=scratch), mkdtemp(dir=scratch)
            subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
            names = ("XDG_CACHE_HOME", "PIP_CACHE_DIR", "UV_CACHE_DIR", "MPLCONFIGDIR")
            empty = {name: f"{caches}/{name}" for name in names}
            variables = os.environ | empty | {"FOAR_INSTALLER": installer, "MAKEFLAGS": ""}
            subprocess.run(["make"], cwd=clone, env=variables, check=True, capture_output=True)

        ours, theirs = race(1, lambda: make("uv"), lambda: make("pip"))
    return [("First `make`, caches empty (s)", "the same through pip", ours, theirs, 0.7)]


def build() -> list[Row]:
    with TemporaryDirectory() as scratch:
        folders = {}

        def snakemake(home: Path, cold: bool) -> None:
            if cold:
                folders[home] = mkdtemp(dir=scratch)
            python("-m", "snakemake", "-s", home / "Snakefile", "-d", folders[home], "--cores", "2")

        def edit() -> None:
            chapter = copy / "notebooks/03-filter.ipynb"
            chapter.write_bytes(chapter.read_bytes().replace(b". ", b". So it is. ", 1))
            snakemake(copy, False)

        baseline, copy = ROOT / "bench/baseline", Path(scratch, "copy")
        shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "results", "figures"))
        ours, edited, theirs = race(
            3, lambda: snakemake(copy, True), edit, lambda: snakemake(baseline, True)
        )
        snakemake(ROOT, True)
        idle, launcher, peer = race(
            9,
            lambda: snakemake(ROOT, False),
            lambda: python("-m", "foar", "handbook", "--out", folders[ROOT], "--cores", "2"),
            lambda: snakemake(baseline, False),
        )
    return [
        ("Cold build, 2 cores (s)", "17 blank figures as script jobs", ours, theirs, 1.15),
        ("One sentence edited (s)", "a cold build", edited, ours, None),
        ("Nothing to do, `snakemake` (s)", "the same baseline", idle, peer, 1.5),
        ("Nothing to do, `foar handbook` (s)", "the same baseline", launcher, peer, 1.5),
    ]


def ensemble() -> list[Row]:
    def loop() -> None:
        total = np.zeros((2, len(ALPHAS), 65))
        for x in foar.white_noise(MEMBERS):
            power = np.abs(np.fft.rfft(x)) ** 2
            for i, a in enumerate(ALPHAS):
                output = np.abs(np.fft.rfft(signal.lfilter([1 - a], [1, -a], x))) ** 2
                total[0, i] += output
                total[1, i] += output / power

    def batch() -> None:
        x = foar.white_noise(MEMBERS)
        power = signal.periodogram(x, detrend=False)[1]
        for a in ALPHAS:
            output = signal.periodogram(signal.lfilter([1 - a], [1, -a], x), detrend=False)[1]
            output.mean(axis=0), (output / power).mean(axis=0)

    def floor() -> None:
        generator, out = np.random.default_rng(0), np.empty((500, 65), complex)
        for _ in range(MEMBERS // 500):
            x = generator.random((500, 128))
            for _ in range(1 + len(ALPHAS)):
                np.fft.rfft(x, out=out)

    seconds = race(
        5, lambda: foar.ensemble(ALPHAS, MEMBERS).mean_of_amplitude_ratios, loop, batch, floor
    )
    ours, *peers = (1e6 * s / MEMBERS for s in seconds)
    work = "`ensemble`, four α, 10⁵ members (µs a member)"
    return [
        (work, "a loop of `lfilter` and `rfft`", ours, peers[0], 1 / 15),
        (work, "one batch, `lfilter` and `periodogram`", ours, peers[1], 1 / 2.5),
        (work, "only the noise and five FFTs", ours, peers[2], 3),
    ]


def scale() -> list[Row]:
    code = (
        "import foar, sys, time; start = time.perf_counter();"
        f"foar.ensemble({ALPHAS}, int(sys.argv[1])); print(time.perf_counter() - start);"
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    small, large = ([*map(float, python("-c", code, str(n)).split())] for n in (10**6, 10**7))
    return [
        ("`ensemble`, 10⁷ members (s)", "ten times 10⁶ members", large[0], 10 * small[0], None),
        ("`ensemble`, 10⁷ members (peak MB)", "the limit", large[1] / 1000, 300, 1),
    ]


def apply() -> list[Row]:
    import numbagg
    import pandas
    import polars

    x, f = foar.white_noise(1, 10**7)[0], foar.Filter(0.9)
    series, column = pandas.Series(x), polars.Series(x)
    peers: dict[str, Callable[[], object]] = {
        "`scipy.signal.lfilter`": lambda: signal.lfilter([0.1], [1, -0.9], x),
        "pandas `ewm`": lambda: series.ewm(alpha=0.1, adjust=False).mean(),
        "polars `ewm_mean`": lambda: column.ewm_mean(alpha=0.1, adjust=False),
        "numbagg `move_exp_nanmean`": lambda: numbagg.move_exp_nanmean(x, alpha=0.1),
    }
    ours, *theirs = race(15, lambda: f.apply(x), *peers.values())
    return [
        ("`Filter.apply`, 10⁷ samples (ms)", name, 1e3 * ours, 1e3 * t, 1.15 if i == 0 else None)
        for i, (name, t) in enumerate(zip(peers, theirs, strict=True))
    ]


def gaps() -> list[Row]:
    return measure_gaps(race)


def describe() -> list[Row]:
    ours, theirs = race(
        31,
        lambda: python("-m", "foar", "describe", "--alpha", "0.9"),
        lambda: python("-c", "import numpy"),
    )
    return [("`foar describe` (ms)", '`python -c "import numpy"`', 1e3 * ours, 1e3 * theirs, 2)]


def files() -> list[Row]:
    # A process starts from its parent's peak memory, so the parent must be a fresh one.
    with get_context("spawn").Pool(1) as pool:
        return pool.apply(measure_files)


def main() -> None:
    suites = {f.__name__: f for f in (first, build, ensemble, scale, apply, gaps, describe, files)}
    if unknown := set(sys.argv[1:]) - set(suites):
        sys.exit(f"unknown benchmark {unknown.pop()!r}; choose from {', '.join(suites)}")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Work | Compared with | foar | Peer | Ratio | Aim |\n|---|---|--:|--:|--:|---|")
    for name in sys.argv[1:] or suites:
        for work, peer, ours, theirs, aim in suites[name]():
            ratio = ours / theirs
            met = "" if aim is None else f"≤ {aim:.3g}, {'met' if ratio <= aim else '**missed**'}"
            print(
                f"| {work} | {peer} | {ours:.3g} | {theirs:.3g} | {ratio:.2g} | {met} |", flush=True
            )


if __name__ == "__main__":
    main()
