"""How often foar.compare's band holds and its verdict errs, and which faults it sees.

python bench/compare_coverage.py [cases] [tails] [faults] [colour]
"""

import itertools
import sys
import warnings
from collections import defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import signal

import foar
from foar._band import RatioOfMeans

RANDOM = np.random.default_rng(2026)
#: Each has a mean of 0 and a variance of 1.
NOISES: dict[str, Callable[[tuple[int, ...]], Any]] = {
    "Gaussian": RANDOM.standard_normal,
    "uniform": lambda shape: RANDOM.uniform(-1, 1, shape) * 3**0.5,
    "±1": lambda shape: RANDOM.choice([-1.0, 1.0], shape),
    "Laplace": lambda shape: RANDOM.laplace(0, 0.5**0.5, shape),
    "exponential": lambda shape: RANDOM.standard_exponential(shape) - 1,
    "Student's t, 5": lambda shape: RANDOM.standard_t(5, shape) * 0.6**0.5,
}
LEVELS: dict[str, list[Any]] = {
    "alpha": [-0.99, -0.5, 0.0, 0.3, 0.9, 0.98, 0.9999],
    "length": [16, 64, 65, 255, 256],
    "members": [2, 4, 20, 200],
    "initial": [0.0, 1.0, -30.0],
    "window": [None, "hann"],
    "noise": list(NOISES),
}


def filtered(alpha: float, x: Any, initial: float = 0.0) -> Any:
    """By SciPy, and not by foar."""
    state = np.full((*x.shape[:-1], 1), alpha * initial)
    return signal.lfilter([1 - alpha], [1, -alpha], x, zi=state)[0]


class Outcome(NamedTuple):
    coverage: float
    disagrees: bool
    warning: str  # "theory", "range", or empty
    largest_score: float


def outcome(alpha: float, x: Any, y: Any, **options: Any) -> Outcome:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = foar.compare(foar.Filter(alpha), x, y, **options)
    warning = ""
    if caught:
        warning = "theory" if "does not apply" in str(caught[0].message) else "range"
    is_inside = (found.band_low <= found.observed) & (found.observed <= found.band_high)
    return Outcome(is_inside.mean(), not found.agrees, warning, np.abs(found.score).max())


def cases(calls: int = 12_000) -> None:
    """Right filters, in cases drawn at random from LEVELS, at a risk large enough to observe."""
    groups = defaultdict(list)
    for _ in range(calls):
        case = {name: levels[RANDOM.integers(len(levels))] for name, levels in LEVELS.items()}
        alpha, initial = case["alpha"], case["initial"]
        x = NOISES[case["noise"]]((case["members"], case["length"]))
        y = filtered(alpha, x, initial)
        found = outcome(alpha, x, y, initial=initial, window=case["window"], risk=0.01)
        if alpha == 0:  # the ratio is exactly 1, so these calls would flatter every other row
            groups["alpha", "0"].append(found)
        elif found.warning:
            groups["warned", found.warning].append(found)
        else:
            for group in [("all", "without a warning"), *case.items()]:
                groups[group[0], str(group[1])].append(found)

    print("| Cases | Calls | In the 95% band | Disagree at a risk of 1% |\n|---|--:|--:|--:|")
    for (name, level), outcomes in sorted(groups.items()):
        coverage = np.mean([found.coverage for found in outcomes])
        alarms = np.mean([found.disagrees for found in outcomes])
        print(f"| {name} {level} | {len(outcomes):,} | {coverage:.1%} | {alarms:.2%} |")


def tails(experiments: int = 50_000, batch: int = 250) -> None:
    """False alarms at the default risk, at the edge of the range that draws no warning.

    So many calls would take hours. From a start of 0 the band does not depend on the records, so
    this finds the verdict's limits once, and counts the experiments that go beyond them.
    """
    edges = [
        *((noise, 4, 64, (0.3, 0.9)) for noise in ("Gaussian", "uniform", "±1")),
        ("Laplace", 14, 128, (0.9,)),
        ("exponential", 13, 256, (0.95,)),
    ]
    print("| Noise | Records | α | Window | False alarms in 10,000 |\n|---|---|--:|---|--:|")
    for noise, members, length, alphas in edges:
        for alpha, window in itertools.product(alphas, LEVELS["window"]):
            law = RatioOfMeans(alpha, length, window=window)
            low, high = law.band(members, outside=1e-4 / len(law.limit))
            taper = signal.get_window(window or "boxcar", length)
            alarms = 0
            for _ in range(experiments // batch):
                x = NOISES[noise]((batch, members, length))
                spectra = np.abs(np.fft.rfft([x * taper, filtered(alpha, x) * taper])) ** 2
                inputs, outputs = spectra.sum(axis=2)
                alarms += np.any((outputs < low * inputs) | (outputs > high * inputs), axis=1).sum()
            rate = 10_000 * alarms / experiments
            print(f"| {noise} | {members} of {length} | {alpha} | {window} | {rate:.1f} |")


def faults(repeats: int = 100) -> None:
    """What is seen of wrong outputs, for α = 0.95 and 50 Gaussian records of 256 samples."""
    makers: dict[str, Callable[[Any], Any]] = {
        "The right filter": lambda x: filtered(0.95, x),
        "α = 0.945": lambda x: filtered(0.945, x),
        "α taken for the weight": lambda x: filtered(0.05, x),
        "A gain 2% too high": lambda x: 1.02 * filtered(0.95, x),
        "A start of 1, not 0": lambda x: filtered(0.95, x, 1.0),
        "A start of 0.1, not 0": lambda x: filtered(0.95, x, 0.1),
        "A start at the first sample": lambda x: foar.Filter(0.95).apply(x, "first"),
        "Outputs in float32": lambda x: filtered(0.95, x).astype(np.float32),
        "Outputs rounded to 0.01": lambda x: filtered(0.95, x).round(2),
        "One sample late": lambda x: np.pad(filtered(0.95, x)[:, :-1], ((0, 0), (1, 0))),
        "The wrong sign": lambda x: -filtered(0.95, x),
    }
    print("| Outputs | No window: caught (median largest score) | Hann |\n|---|--:|--:|")
    for name, make in makers.items():
        cells = []
        for window in LEVELS["window"]:
            records = NOISES["Gaussian"]((repeats, 50, 256))
            outcomes = [outcome(0.95, x, make(x), window=window) for x in records]
            caught = np.mean([found.disagrees for found in outcomes])
            score = np.median([found.largest_score for found in outcomes])
            cells.append(f"{caught:.0%} ({score:.1f})")
        print(f"| {name} | {' | '.join(cells)} |")


def colour(repeats: int = 40) -> None:
    """Whether input that is a little off can make a right filter disagree without a warning."""
    makers: dict[str, Callable[[Any, float], Any]] = {
        "mean": lambda x, size: x + size,
        "correlation": lambda x, size: filtered(size, x),
        "tone": lambda x, size: x + size * np.sin(0.3 * np.arange(256)),
        "drift": lambda x, size: x + size * np.linspace(-1, 1, 256),
    }
    print(
        "| Input has a | Of size | Theory does not apply | Bare disagreement |\n|---|--:|--:|--:|"
    )
    for (name, make), size in itertools.product(makers.items(), (0.02, 0.04, 0.08, 0.16, 0.32)):
        outcomes = []
        for window in LEVELS["window"] * (repeats // 2):
            x = make(NOISES["Gaussian"]((50, 256)), size)
            outcomes.append(outcome(0.95, x, None, window=window))
        told = sum(found.warning == "theory" for found in outcomes)
        bare = sum(found.disagrees and not found.warning for found in outcomes)
        print(f"| {name} | {size} | {told} of {repeats} | {bare} |")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (cases, tails, faults, colour)}
    for chosen in sys.argv[1:] or parts:
        if chosen not in parts:
            sys.exit(f"no part is named {chosen}; choose from {', '.join(parts)}")
        RANDOM.bit_generator.state = np.random.PCG64(2026).state  # each part repeats on its own
        parts[chosen]()
        print(flush=True)
