"""What this report adds on starting the filter, on gaps and on undoing it."""

import math

import numpy as np

from handbook.claims.claim import OURS, Evidence, claim, found, printed
from handbook.probes import FILTERS, analogue, gap, loop, noise
from machinery import Config


@claim(
    OURS,
    "In white noise, a start at the record's mean leaves less noise than one at the first sample. "
    "Five e-folding times leave under 1% of a wrong start.",
)
def starting_value(config: Config) -> Evidence:
    impulses, worse, left = np.eye(128), [], []
    for f in FILTERS:
        # The output is linear in the samples, so each adds the square of its weight to the noise.
        first, mean = (np.sum(f.apply(impulses, start) ** 2, 0) for start in ("first", "mean"))
        worse.append(np.sqrt([first[0] / mean[0], first.sum() / mean.sum()]))
        left.append(f.apply(np.zeros(math.ceil(5 * f.e_folding_time)), 1.0)[-1])
    early, whole = np.transpose(worse)
    return found(
        "From the first sample, the first output's standard deviation is {:.1f}, {:.1f}, {:.1f} "
        "and {:.1f} times that from the mean of 128, for the four α.".format(*early),
        printed("least of these", min(early), None, 1.1),
        printed("the same, over all 128 outputs", min(whole), None, 1.001),
        printed("largest share of a wrong start left", max(left), 0.01),
    )


@claim(OURS, "The unbiased start gives a weighted mean of the samples so far, and of nothing else.")
def unbiased_start(config: Config) -> Evidence:
    x, errors = noise(config, 1, 24)[0], []
    for f in FILTERS:
        weights = f.alpha ** np.arange(len(x))
        means = [np.average(x[k::-1], weights=weights[: k + 1]) for k in range(len(x))]
        errors.append(gap(f.apply(x, "unbiased"), means))
    return found(
        "The weights are 1, α, α², … from the newest sample back, as pandas defines adjust=True.",
        printed("largest difference from the weighted mean", max(errors)),
    )


@claim(OURS, "Over gaps and uneven times the filter still gives the RC circuit's output.")
def uneven_times(config: Config) -> Evidence:
    x, kept = noise(config, 1, 24)[0], np.array([0, 1, 4, 5, 7, 13, 14, 23])
    held = np.repeat(x[kept], np.diff(kept, prepend=-1))
    circuit = [analogue(f.e_folding_time, held)[kept] for f in FILTERS]
    gappy = np.where(np.isin(np.arange(len(x)), kept), x, np.nan)
    uneven = [f.apply(x[kept], 0.0, times=kept) for f in FILTERS]
    bridged = [f.apply(gappy, 0.0)[kept] for f in FILTERS]
    return found(
        "Exactly so, when each sample is held over the interval that it ends.",
        printed("largest difference, at uneven times", gap(uneven, circuit)),
        printed("largest difference, across gaps", gap(bridged, circuit)),
    )


@claim(OURS, "The filter can be undone exactly, but that magnifies white noise added after it.")
def invert(config: Config) -> Evidence:
    x = noise(config, 1, 128)[0]
    errors = [gap(f.invert(loop(f.alpha, f.weight, x, 0.7), 0.7), x) for f in FILTERS]
    errors += [gap(f.invert(loop(f.alpha, f.weight, x, x[0])), x) for f in FILTERS]
    gains = [math.hypot(*f.invert([0, 1, 0, 0], 0.0)) for f in FILTERS]
    return found(
        "For the four α, its standard deviation grows {:.1f}, {:.1f}, "
        "{:.1f} and {:.1f} times.".format(*gains),
        printed("largest difference from the raw record", max(errors)),
        printed("least growth of white noise", min(gains), None, 1),
    )
