"""A verdict on whether filtered records of white noise agree with the theory."""

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from foar._arguments import Floats, finite, floats, number
from foar._band import RatioOfMeans, largest_allowed_score
from foar._compare_input import not_white, too_little
from foar._filter import Filter
from foar._windows import Window, check_window, hann

_LARGEST_RATIO = 1e60  # a larger or undefined ratio is scored as this one, which does not overflow
_LARGEST_START = 1e9  # in standard deviations; beyond it, rounding would hide the noise
_RISK_MAY_NOT_HOLD = "the band and the risk of a false alarm may not hold"


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """A measured power response beside its theory. ``compare`` makes it, and ``print`` sums it up.

    The arrays have a value for each frequency of the transform, from zero to Nyquist.

    frequency
        In cycles per unit of the filter's ``dt``.
    observed, predicted
        Mean output power over mean input power, and its exact limit for very many records.
    band_low, band_high
        The range that holds ``observed`` in 95% of experiments, at one frequency at a time.
    score
        The standard score: the standard normal value at the same quantile as ``observed``.
    limit
        The largest size of score that ``risk`` allows, over all frequencies together.

    In ``if`` or ``assert`` it counts as true when the theory applies and the records agree.

    >>> found = compare(Filter(0.9), white_noise(50, 256))
    >>> found.score.shape, round(found.limit, 2)
    ((129,), 4.94)
    """

    frequency: Floats
    observed: Floats
    predicted: Floats
    band_low: Floats
    band_high: Floats
    score: Floats
    limit: float
    _case: str  # what was compared, in words
    _fault: str  # why the theory does not apply to the input, if it does not
    _shortage: str  # why the risk may not hold, if it may not

    @property
    def agrees(self) -> bool:
        """Whether no score is larger in size than ``limit``.

        >>> x = white_noise(50, 256)
        >>> compare(Filter(0.9), x, Filter(0.8).apply(x, initial=0.0)).agrees
        False
        """
        return bool(np.all(np.abs(self.score) <= self.limit))

    def __bool__(self) -> bool:
        return self.agrees and not self._fault

    def __repr__(self) -> str:
        if self._fault:
            verdict = f"The theory does not apply, so there is no verdict: {self._fault}."
        elif self.agrees:
            verdict = "The records agree with the theory."
        else:
            verdict = "The records disagree with the theory."
        worst = np.abs(self.score).argmax()
        is_inside = (self.band_low <= self.observed) & (self.observed <= self.band_high)
        # A narrow band needs more digits, to show how it differs from the prediction.
        width = max(self.band_high[worst] / self.band_low[worst] - 1, 1e-10)
        digits = max(3, 2 - int(np.floor(np.log10(width))))
        observed, predicted, low, high = (
            f"{values[worst]:.{digits}g}"
            for values in (self.observed, self.predicted, self.band_low, self.band_high)
        )
        lines = [
            verdict,
            f"Compared: {self._case}.",
            f"Worst frequency: {self.frequency[worst]:.4g}, with a standard score of "
            f"{self.score[worst]:.2f}; chance allows ±{self.limit:.2f}.",
            f"Power ratio there: {observed} (predicted {predicted}, band {low} to {high}).",
            f"Inside the 95% band: {is_inside.sum():,} of {len(is_inside):,} frequencies.",
        ]
        if not self._fault and not self.agrees:
            lines.append("If that is a surprise, check that each row is a record, and its start.")
        if self and is_inside.mean() < 0.5:  # the frequencies err together, so chance can do this
            lines.append(
                "Caution: most lie outside it, and the records are too few to tell that from "
                "chance. Try more records, or a window."
            )
        if self._shortage:
            lines.append(f"Caution: {_RISK_MAY_NOT_HOLD}: {self._shortage}.")
        return "\n".join(lines)


def compare(
    f: Filter,
    x: ArrayLike,
    y: ArrayLike | None = None,
    *,
    initial: float = 0.0,
    window: Window = None,
    risk: float = 1e-4,
) -> Comparison:
    """Test the theory of ``f`` against records of white noise, by their power response.

    x
        Independent records of white noise of mean zero, of shape ``(members, length)``. Any
        distribution will do, and the variance is taken from them.
    y
        The outputs for those records, from any implementation. If None, ``f`` filters them.
    initial
        The filter's state before each record's first sample: the handbook's y₀.
    window
        None, or ``"hann"`` for a periodic Hann window on input and output alike. A window shows
        a wrong alpha or gain far more sharply, but can hide a wrong start. So try both.
    risk
        The chance allowed for saying that a right filter disagrees. For a few records of noise
        that is far from Gaussian, the true chance can be over twice as large.

    It warns if ``x`` is plainly not such noise, or is too little for ``risk`` to be trusted. A
    power response cannot show a delay or a change of sign. For one long record of any signal,
    or to find alpha, use ``identify``.

    >>> print(compare(Filter(0.95), white_noise(50, 256), window="hann"))
    The records agree with the theory.
    Compared: alpha = 0.95, 50 records of 256 samples, started at 0, Hann window.
    Worst frequency: 0.2266, with a standard score of 3.32; chance allows ±4.94.
    Power ratio there: 0.0015513 (predicted 0.0015401, band 0.0015336 to 0.0015465).
    Inside the 95% band: 123 of 129 frequencies.
    """
    if not isinstance(f, Filter):
        raise TypeError(f"f must be a Filter, such as foar.Filter(0.9), not {f!r}")
    inputs = _records("x", x)
    members, length = inputs.shape
    if isinstance(initial, str):
        raise TypeError(
            f"initial must be one number for all records, not {initial!r}; "
            "the theory has no start that depends on the input"
        )
    initial = finite("initial", initial)
    check_window(window, length)
    risk = number("risk", risk)
    if not 1e-300 < risk < 1:
        raise ValueError(f"risk must lie in 0 < risk < 1, not {risk}")
    if not inputs.any():
        raise ValueError("x must be noise, but is all zeros")
    outputs = _outputs(f, inputs, y, initial)

    # Work in units of the input's standard deviation, so that no square overflows.
    peak = np.abs(inputs).max()
    deviation = peak * np.sqrt(np.mean((inputs / peak) ** 2))
    if abs(initial) > _LARGEST_START * deviation:
        raise ValueError(
            f"initial is {initial:g}, which drowns noise of standard deviation {deviation:.3g}"
        )
    inputs = inputs / deviation
    outputs = outputs / deviation
    with np.errstate(all="ignore"):  # an input that is not white may lack a frequency altogether
        observed = _mean_power(outputs, window) / _mean_power(inputs, window)

    law = RatioOfMeans(f.alpha, length, initial / deviation, variance=1.0, window=window)
    band_low, band_high = law.band(members)
    score = law.score(np.fmin(observed, _LARGEST_RATIO), members)

    fault = not_white(inputs)
    shortage = "" if fault else too_little(inputs, f.alpha, window)
    if fault:
        warnings.warn(f"the theory does not apply: {fault}", stacklevel=2)
    if shortage:
        warnings.warn(f"{_RISK_MAY_NOT_HOLD}: {shortage}", stacklevel=2)
    return Comparison(
        frequency=np.arange(len(observed)) / length / f.dt,
        observed=observed,
        predicted=law.limit,
        band_low=band_low,
        band_high=band_high,
        score=score,
        limit=largest_allowed_score(risk, len(observed)),
        _case=f"alpha = {f.alpha:.10g}, {members:,} record{'s' if members > 1 else ''} of "
        f"{length:,} samples, started at {initial:g}, {'Hann' if window else 'no'} window",
        _fault=fault,
        _shortage=shortage,
    )


def _records(name: str, values: ArrayLike) -> Floats:
    if isinstance(values, list | tuple) and len({np.shape(row) for row in values}) > 1:
        raise ValueError(f"{name} must hold records of one length")
    records = floats(name, values)
    if records.ndim != 2 or not records.size:
        raise ValueError(
            f"{name} must have the shape (members, length), with a row for each record, "
            f"not {records.shape}; for one long record, use foar.identify"
        )
    is_bad = ~np.isfinite(records)
    if is_bad.any():
        row, column = np.argwhere(is_bad)[0]
        raise ValueError(
            f"{name} must be finite and have no gaps, but {name}[{row}, {column}] is "
            f"{records[row, column]}"
        )
    return records


def _outputs(f: Filter, inputs: Floats, y: ArrayLike | None, initial: float) -> Floats:
    if y is None:
        return Filter(f.alpha).apply(inputs, initial, axis=1)
    outputs = _records("y", y)
    if outputs.shape != inputs.shape:
        raise ValueError(f"y must have the shape of x, {inputs.shape}, not {outputs.shape}")
    return outputs


def _mean_power(records: Floats, window: Window) -> Floats:
    if window:
        records = records * hann(records.shape[1])
    return np.mean(np.abs(np.fft.rfft(records)) ** 2, axis=0)
