"""Five ways to measure a response, with and without a bad start and noise on the output."""

import math
from itertools import product
from typing import Any

import numpy as np
from scipy import signal

import foar
from handbook import memo, window_laws
from handbook.laws import VARIANCE, Array
from handbook.tables import Table, root_mean
from machinery.job import Job

ENSEMBLES, MEMBERS = 30, 99
ALPHAS, INITIALS, NOISES = (0.9, 0.98), (0.0, 1.0), (0.0, 0.02)
WINDOWS = {"": "boxcar", ", Hann": "hann"}
SETTLED = 1e-13  # a periodic input is repeated until no more than this is left of the start
_FREQUENCY = np.fft.rfftfreq(memo.LENGTH)


def run(job: Job) -> None:
    measure(job.config["seed"]).write("measuring")


def measure(seed: int) -> Table:
    count, parts = ENSEMBLES * MEMBERS, []
    records = foar.white_noise(2 * count, memo.LENGTH, seed, memo.FIRST_MEMBER["measuring"])
    x, disturbance = records[:count], records[count:] / math.sqrt(VARIANCE)
    inputs = {window: _spectra(x, x, window).real for window in WINDOWS.values()}
    for alpha, initial in product(ALPHAS, INITIALS):
        f = foar.Filter(alpha)
        once, periodic = f.apply(x, initial), _settled(f, x, initial)
        for noise in NOISES:
            y, power = once + noise * disturbance, f.power_response(_FREQUENCY)
            methods = {}
            for suffix, name in WINDOWS.items():
                window = signal.get_window(name, memo.LENGTH)
                methods[f"ratio of means{suffix}"] = (
                    _estimate(_spectra(y, y, name).real, inputs[name], 1, power),
                    window_laws.ratio_of_means(alpha, window, initial, noise),
                )
                methods[f"H1{suffix}"] = (
                    _estimate(_spectra(x, y, name), inputs[name], 2, power),
                    window_laws.cross_spectral(alpha, window),
                )
            cross = _spectra(x, periodic + noise * disturbance, "boxcar")
            methods["periodic"] = _estimate(cross, inputs["boxcar"], 2, power), power
            case = {"alpha": alpha, "initial": initial, "noise": noise, "frequency": _FREQUENCY}
            parts += [
                Table.of(method=method, **case, theory=power, limit=limit, **columns)
                for method, (columns, limit) in methods.items()
            ]
    return Table.stacked(parts)


def _settled(f: foar.Filter, x: Array, initial: float) -> Array:
    """The output for one period of each record, after the periods that the start needs to fade."""
    stream = f.stream(initial)
    for _ in range(math.ceil(f.settling_time(SETTLED) / memo.LENGTH)):
        stream.push(x)
    return stream.push(x)


def _spectra(x: Array, y: Array, window: str) -> Array:
    """Each member's cross spectrum, with the record as one segment."""
    return signal.csd(x, y, window=window, nperseg=memo.LENGTH, noverlap=0, detrend=False)[1]


def _estimate(above: Array, below: Array, exponent: int, power: Array) -> dict[str, Any]:
    """A ratio of summed spectra, put on the power scale by ``exponent``.

    ``measured`` pools all members, to test the limit. ``error`` is what an ensemble of MEMBERS
    suffers: in decibels, root-mean-square over ensembles and frequencies. One estimate near zero
    can dominate that, so the claims test the mean absolute error.
    """
    pooled = above.sum(axis=0) / below.sum(axis=0)
    influence = ((above - pooled * below) / pooled).real / below.mean(axis=0)
    sums = (part.reshape(ENSEMBLES, MEMBERS, -1).sum(axis=1) for part in (above, below))
    decibels = 10 * np.log10(np.abs(np.divide(*sums)) ** exponent / power)
    error, uncertainty = root_mean(np.mean(decibels**2, axis=1))
    return {
        "measured": np.abs(pooled) ** exponent,
        "relative_uncertainty": exponent * influence.std(axis=0) / math.sqrt(len(above)),
        "error": error,
        "error_uncertainty": uncertainty,
        "mean_absolute_error": np.abs(decibels).mean(),
    }
