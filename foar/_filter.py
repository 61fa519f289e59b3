"""The filter and its theory. Section numbers are the memo's."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from foar._arguments import (
    BeyondNyquistError,
    Floats,
    TooSlowError,
    count,
    finite,
    floats,
    number,
    positive,
)
from foar._old_pickles import upgraded
from foar._recursion import Axis, Gaps, Initial, Stream
from foar._solving import approach, difference
from foar._times import Duration, Times, duration, is_timedelta
from foar._transforms import transforms
from foar._warnings import Request
from foar._windows import Window, check_window

#: 3 - 2 sqrt(2): the smallest alpha whose power response falls to 1/2 (memo §3.2).
CRITICAL_ALPHA = 1 / (3 + 2 * math.sqrt(2))

#: Variance of ``white_noise``, which is uniform on [-1, 1).
NOISE_VARIANCE = 1 / 3

_ROUNDING = 1e-14  # lets a value computed as exactly critical, or exactly Nyquist, count as that


@dataclass(frozen=True)
class Filter:
    """The filter ``y[k] = alpha * y[k-1] + (1 - alpha) * x[k]``, with samples ``dt`` apart.

    ``alpha`` weights the previous output, and -1 < alpha < 1. A property that does not exist
    for this ``alpha`` is ``nan``. Any time may be a timedelta, which counts in seconds.

    >>> f = Filter.from_e_folding_time(5.0)
    >>> round(f.alpha, 5), round(f.half_power_frequency, 5)
    (0.81873, 0.03194)
    >>> Filter(0.5).apply([0, 8, 8])
    array([0., 4., 6.])
    """

    alpha: float
    dt: float = 1.0
    _request: ClassVar[Request] = Request()  # for warnings

    def __init__(self, alpha: float, dt: Duration = 1.0) -> None:
        alpha = number("alpha", alpha)
        if not -1 < alpha < 1:
            raise ValueError(f"alpha must lie in -1 < alpha < 1 for a stable filter, not {alpha}")
        object.__setattr__(self, "alpha", alpha)
        object.__setattr__(self, "dt", duration("dt", dt))
        object.__setattr__(self, "_request", Request(in_seconds=is_timedelta(dt)))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(upgraded(state))

    # Design

    @classmethod
    def from_e_folding_time(cls, tau: Duration, dt: Duration = 1.0) -> Self:
        """``alpha = exp(-dt / tau)`` (§3.1).

        >>> round(Filter.from_e_folding_time(10).alpha, 4)
        0.9048
        """
        time, step = duration("e-folding time", tau), duration("dt", dt)
        return cls._designed(math.exp(-step / time), dt, f"e-folding time {time:g}", given=tau)

    @classmethod
    def from_half_power_frequency(cls, freq: float, dt: Duration = 1.0) -> Self:
        """The filter whose power response is exactly 1/2 at ``freq``, at most Nyquist.

        >>> round(Filter.from_half_power_frequency(5, dt=0.01).alpha, 4)  # 5 Hz, at 100 Hz
        0.7323
        """
        freq, step = positive("half-power frequency", freq), duration("dt", dt)
        cycles = _cycles_per_sample("half-power frequency", freq, step)
        # The root of P = 1/2, in a form that does not cancel at low frequencies.
        alpha = math.exp(-2 * math.asinh(math.sin(math.pi * float(cycles))))
        return cls._designed(alpha, dt, f"half-power frequency {freq:g}", given=freq)

    @classmethod
    def from_high_pass_frequency(cls, freq: float, dt: Duration = 1.0) -> Self:
        """The filter whose ``high_pass`` has half power exactly at ``freq``, at most Nyquist.

        ``1 / alpha = 1 - 2 s**2 + 2 s sqrt(1 + s**2)``, with ``s = sin(pi freq dt)``.

        >>> round(Filter.from_high_pass_frequency(5, dt=0.01).alpha, 4)
        0.7888
        """
        freq, step = positive("high-pass frequency", freq), duration("dt", dt)
        s = math.sin(math.pi * float(_cycles_per_sample("high-pass frequency", freq, step)))
        alpha = 1 / (1 + 2 * s * (math.hypot(1, s) - s))
        return cls._designed(alpha, dt, f"high-pass frequency {freq:g}", given=freq)

    @classmethod
    def from_rc(cls, rc: Duration, dt: Duration = 1.0, method: str = "exponential") -> Self:
        """A discrete version of the analogue filter with time constant ``rc``.

        ``"exponential"`` is ``exp(-dt / rc)`` (§2.6), ``"backward-euler"`` is ``rc / (rc + dt)``
        and ``"forward-euler"`` is ``1 - dt / rc``. The textbook forward step also delays the
        input by one sample; this filter has its magnitude response without that delay.

        >>> Filter.from_rc(9, method="backward-euler").alpha
        0.9
        """
        time, step = duration("rc", rc), duration("dt", dt)
        alphas = {
            "exponential": math.exp(-step / time),
            "backward-euler": time / (time + step),
            "forward-euler": 1 - step / time,
        }
        if method not in alphas:
            raise ValueError(f"method must be one of {', '.join(alphas)}, not {method!r}")
        if alphas[method] <= -1:
            raise ValueError(
                f"forward-euler is unstable for rc={time:g}, dt={step:g}: needs dt < 2 rc"
            )
        return cls._designed(alphas[method], dt, f"rc {time:g}", given=rc)

    @classmethod
    def from_weight(cls, w: float, dt: Duration = 1.0) -> Self:
        """``alpha = 1 - w``, where ``w`` weights the new sample, as pandas' ``alpha`` does.

        >>> Filter.from_weight(0.25).alpha
        0.75
        """
        w = number("weight", w)
        if not 0 < w < 2:
            raise ValueError(f"weight must lie in 0 < weight < 2 for a stable filter, not {w}")
        return cls._designed(1 - w, dt, f"weight {w:g}")

    @classmethod
    def from_span(cls, s: float, dt: Duration = 1.0) -> Self:
        """``alpha = (s - 1) / (s + 1)``. As in pandas, ``s`` counts samples, whatever ``dt``.

        >>> Filter.from_span(19).alpha
        0.9
        """
        s = finite("span", s)
        if s < 1:
            raise ValueError(f"span must be at least 1 sample, not {s}")
        return cls._designed((s - 1) / (s + 1), dt, f"span {s:g}")

    @classmethod
    def from_half_life(cls, h: Duration, dt: Duration = 1.0) -> Self:
        """``alpha = 2 ** (-dt / h)``, with ``h`` in the unit of ``dt``.

        >>> Filter.from_half_life(0.1, dt=0.1).alpha
        0.5
        """
        time, step = duration("half-life", h), duration("dt", dt)
        return cls._designed(2 ** (-step / time), dt, f"half-life {time:g}", given=h)

    @classmethod
    def _designed(cls, alpha: float, dt: Duration, words: str, *, given: object = None) -> Self:
        """``given`` is the time or frequency that names the filter, if one does."""
        step = duration("dt", dt)
        if alpha == 1:
            raise TooSlowError(f"{words} is too slow for dt={step:g}: alpha rounds to 1")
        request = Request(
            named_by="" if given is None else words,
            in_seconds=is_timedelta(given) or is_timedelta(dt),
        )
        designed = cls(alpha, step)
        object.__setattr__(designed, "_request", request)
        return designed

    # Properties

    @property
    def weight(self) -> float:
        """``1 - alpha``: the weight of the new sample, which pandas calls alpha.

        >>> Filter(0.75).weight
        0.25
        """
        return 1 - self.alpha

    @property
    def e_folding_time(self) -> float:
        """``-dt / ln(alpha)``: the time in which the memory falls to 1/e (§3.1).

        >>> round(Filter(0.9).e_folding_time, 3)
        9.491
        """
        if self.alpha <= 0:
            return 0.0 if self.alpha == 0 else math.nan
        return -self.dt / math.log(self.alpha)

    @property
    def half_life(self) -> float:
        """The time in which the memory falls to 1/2.

        >>> round(Filter(0.5, dt=0.1).half_life, 3)
        0.1
        """
        return self.e_folding_time * math.log(2)

    @property
    def span(self) -> float:
        """Samples in the moving average that has the same delay and the same noise variance.

        >>> Filter(0.75).span
        7.0
        """
        return (1 + self.alpha) / self.weight if self.alpha >= 0 else math.nan

    @property
    def half_power_frequency(self) -> float:
        """Frequency at which the power response is 1/2 (§3.2).

        ``nan`` for ``alpha < CRITICAL_ALPHA``, where the response stays above 1/2.

        >>> round(Filter(0.9).half_power_frequency, 4), Filter(0.1).half_power_frequency
        (0.0168, nan)
        """
        if self.alpha < CRITICAL_ALPHA * (1 - _ROUNDING):
            return math.nan
        # Equal to the memo's arccos form, which cancels as alpha -> 1. The fraction is exact
        # where the difference cancels, at the critical alpha.
        alpha = Fraction(self.alpha)
        adjacent = math.sqrt(max(float(4 * alpha - (1 - alpha) ** 2), 0.0))
        return math.atan2(self.weight, adjacent) / math.pi / self.dt

    @property
    def half_power_period(self) -> float:
        """``1 / half_power_frequency``: the memo's spectral time constant (Table 1).

        >>> round(Filter(0.9).half_power_period, 1)
        59.6
        """
        return 1 / self.half_power_frequency

    @property
    def delay(self) -> float:
        """``dt * alpha / (1 - alpha)``: the time by which the output trails a slow signal.

        >>> Filter(0.75, dt=2).delay
        6.0
        """
        return self.dt * self.alpha / self.weight

    @property
    def variance_ratio(self) -> float:
        """``(1 - alpha) / (1 + alpha)``: output variance over input variance, for white noise.

        >>> Filter(0.6).variance_ratio
        0.25
        """
        return self.weight / (1 + self.alpha)

    def settling_time(self, tolerance: float = 0.01) -> float:
        """Time, in whole samples, after which a step's error is at most ``tolerance`` of it.

        >>> Filter(0.9).settling_time(), Filter(0.9).settling_time(0.1)
        (44.0, 22.0)
        """
        tolerance = number("tolerance", tolerance)
        if not 0 < tolerance < 1:
            raise ValueError(f"tolerance must lie in 0 < tolerance < 1, not {tolerance}")
        if self.alpha == 0:
            return self.dt
        samples = math.log(tolerance) / math.log(abs(self.alpha))
        return math.ceil(samples * (1 - _ROUNDING)) * self.dt

    def recipes(self) -> dict[str, str]:
        """Lines of other software that set ``y`` to ``apply(x)`` for an ``x`` without gaps.

        The keys are ``"scipy"``, ``"pandas"`` and ``"c"``, where ``x`` and ``y`` are arrays of
        ``n`` doubles. pandas is left out for a negative alpha, which it refuses.

        >>> print(Filter(0.9).recipes()["pandas"])
        y = pandas.Series(x).ewm(alpha=1 - 0.9, adjust=False).mean()
        """
        alpha = repr(self.alpha)
        # Written as a difference, the weight is exact and shows which "alpha" is meant.
        w = f"1 - {alpha}" if self.alpha >= 0 else f"1 + {-self.alpha!r}"
        lines = {
            "scipy": f"y = scipy.signal.lfilter([{w}], [1, {-self.alpha!r}], x, "
            f"zi=[{alpha} * x[0]])[0]",
            "pandas": f"y = pandas.Series(x).ewm(alpha={w}, adjust=False).mean()",
            "c": f"for (int k = 0; k < n; k++) y[k] = k ? {alpha} * y[k-1] + ({w}) * x[k] : x[0];",
        }
        if self.alpha < 0:
            del lines["pandas"]
        return lines

    # Responses

    def impulse_response(self, n: int) -> Floats:
        """``y[k] = (1 - alpha) * alpha**(k - 1)`` for k = 1 ... n, from ``y[0] = 0`` (§2.3).

        >>> Filter(0.5).impulse_response(3)
        array([0.5  , 0.25 , 0.125])
        """
        return self.weight * self.alpha ** np.arange(count("n", n), dtype=float)

    def step_response(self, n: int) -> Floats:
        """``y[k] = 1 - alpha**k`` for k = 1 ... n, from ``y[0] = 0`` (§2.4, summed).

        >>> Filter(0.5).step_response(3)
        array([0.5  , 0.75 , 0.875])
        """
        return approach(self.alpha, np.arange(1.0, count("n", n) + 1))

    def autocorrelation(self, lags: ArrayLike) -> Floats:
        """``alpha**|lag|``: the output's correlation for white input, lags in samples (§2.5).

        >>> Filter(0.5).autocorrelation([0, 1, -2])
        array([1.  , 0.5 , 0.25])
        """
        lags = floats("lags", lags)
        bad = ~np.isfinite(lags) | (lags != np.round(lags))
        if bad.any():
            raise ValueError(f"lags must be whole numbers of samples, not {lags[bad][0]}")
        return self.alpha ** np.abs(lags)

    def transfer(self, freq: ArrayLike) -> NDArray[np.complex128]:
        """``H = (1 - alpha) / (1 - alpha * exp(-2j pi freq dt))``, up to Nyquist (§2.6).

        >>> Filter(0.5).transfer([0, 0.25]).round(3)
        array([1. +0.j , 0.4-0.2j])
        """
        real, imaginary = self._denominator(freq)
        return np.divide(self.weight, real + 1j * imaginary)

    def power_response(self, freq: ArrayLike) -> Floats:
        """``|H|**2``: the factor by which the filter multiplies a spectrum (§2.7).

        >>> Filter(0.5).power_response([0, 0.25, 0.5]).round(3)
        array([1.   , 0.2  , 0.111])
        """
        real, imaginary = self._denominator(freq)
        return self.weight**2 / (real**2 + imaginary**2)

    def phase_response(self, freq: ArrayLike) -> Floats:
        """``arg H`` in radians; negative where the output lags the input (§2.8).

        >>> Filter(0.5).phase_response([0, 0.25, 0.5]).round(3)
        array([ 0.   , -0.464,  0.   ])
        """
        real, imaginary = self._denominator(freq)
        return 0.0 - np.arctan2(imaginary, real)  # a bare minus would give -0.0 at f = 0

    def _denominator(self, freq: ArrayLike) -> tuple[Floats, Floats]:
        """``1 - alpha * exp(-i omega)`` in half angles, so that nothing cancels."""
        cycles = _cycles_per_sample("frequency", freq, self.dt)
        sine, cosine = np.sin(np.pi * cycles), np.sin(np.pi * (0.5 - np.abs(cycles)))
        real = self.weight * cosine**2 + (1 + self.alpha) * sine**2
        return real, 2 * self.alpha * sine * cosine

    def finite_record_power(
        self,
        length: int = 128,
        initial: float = 0.0,
        *,
        variance: float = NOISE_VARIANCE,
        window: Window = None,
    ) -> Floats:
        """Mean output spectrum over mean input spectrum, for records of white noise of mean zero.

        Exact at the ``length // 2 + 1`` DFT frequencies, for ``y[0] = initial``. It is the
        limit of ``Ensemble.ratio_of_means``, and tends to ``power_response`` as records grow.

        variance
            The noise's, which matters unless ``initial`` is 0. The default is ``white_noise``'s.
        window
            None, or ``"hann"`` for a periodic Hann window on both input and output.

        >>> f = Filter(0.95)
        >>> round(float(f.finite_record_power(256, initial=1, variance=1)[0]), 4)
        2.2979
        >>> round(float(f.finite_record_power(256, initial=1, variance=1, window="hann")[0]), 4)
        0.9664
        """
        n, alpha = count("length", length, least=1), self.alpha
        initial = finite("initial", initial)
        variance = positive("variance", variance)
        check_window(window, n)
        if window:
            start = initial / math.sqrt(variance)
            bins = np.arange(n // 2 + 1)
            return transforms(
                Filter(alpha), n, start=start, window=window, bins=bins
            ).mean_output_power

        cycles = np.arange(n // 2 + 1) / n
        h = Filter(alpha).transfer(cycles)
        step = self.step_response(n)
        # Y = H X + T, with T = H (y[0] - y[n]) alpha / (1 - alpha). Square, and take the mean.
        reach = alpha * step[-1] / self.weight
        offset = (reach * initial) ** 2 / variance
        end = reach * alpha * (2 - step[-1]) / (1 + alpha)
        cross = 2 * reach * (h * np.exp(-2j * np.pi * cycles)).real
        power = np.abs(h) ** 2 * (1 + (end - cross + offset) / n)
        power[0] = np.mean(step**2) + offset / n  # the same, without cancellation as alpha -> 1
        return power

    # Filtering

    def apply(
        self,
        x: ArrayLike,
        initial: Initial = "first",
        axis: Axis = None,
        *,
        gaps: Gaps = "elapse",
        times: Times | None = None,
        period: float | None = None,
    ) -> Floats:
        """Filter ``x[1] ... x[N]`` along ``axis``, giving ``y[1] ... y[N]`` in float64 (eq. 1).

        axis
            The axis of time; the last by default. A DataFrame needs ``axis=0``. Where the
            axes have names, as in xarray, it may be one of them.
        initial
            ``y[0]``: a number (or one for each series), ``"first"`` sample, or ``"mean"`` of
            the series. ``"unbiased"`` gives ``y[0]`` no weight and rescales the samples' weights.
        gaps
            A NaN in ``x`` is a NaN in ``y``. Across it the memory fades (``"elapse"``) or is
            held (``"skip"``); ``"raise"`` refuses it.
        times
            Increasing sample times in the unit of ``dt`` (seconds, for datetimes). A step
            ``h`` uses ``alpha ** (h / dt)``, and ``y[0]`` lies ``dt`` before the first time.
            If the first step is not about ``dt``, ``"unbiased"`` weights the first sample by it.
        period
            For angles, such as 360: each step takes the short way round, and
            ``0 <= y < period``.

        It warns if the units leave the filter idle, or if the data's own labels suggest another
        axis or other times.

        >>> f = Filter(0.5)
        >>> f.apply([8, 8, 0])
        array([8., 8., 4.])
        >>> f.apply([8, 8, 0], initial=0)
        array([4., 6., 3.])
        >>> f.apply([0, 0, 8], times=[0, 1, 3])
        array([0., 0., 6.])
        """
        return self._stream(initial, axis, gaps, period)._advance(x, times, whole_record=True)

    def high_pass(
        self,
        x: ArrayLike,
        initial: Initial = "first",
        axis: Axis = None,
        *,
        gaps: Gaps = "elapse",
        times: Times | None = None,
        period: float | None = None,
    ) -> Floats:
        """``x - apply(x)``, which obeys ``y[k] = alpha * (y[k-1] + x[k] - x[k-1])``.

        The arguments are those of ``apply``. Angles come out within half a period of zero.

        >>> Filter(0.5).high_pass([0, 8, 8])
        array([0., 4., 2.])
        """
        y = self.apply(x, initial, axis, gaps=gaps, times=times, period=period)
        return difference(floats("x", x), y, period)

    def invert(
        self,
        y: ArrayLike,
        initial: Initial = "first",
        axis: Axis = None,
        *,
        gaps: Gaps = "elapse",
        times: Times | None = None,
        period: float | None = None,
    ) -> Floats:
        """Undo ``apply`` with the same arguments: ``x[k] = (y[k] - alpha y[k-1]) / (1 - alpha)``.

        White errors in ``y``, such as rounding, grow by ``hypot(1, alpha) / (1 - alpha)`` in
        standard deviation, and no error by more than ``(1 + |alpha|) / (1 - alpha)``.

        >>> Filter(0.5).invert([0, 4, 6])
        array([0., 8., 8.])
        """
        return self._stream(initial, axis, gaps, period)._undo(y, times)

    def stream(
        self,
        initial: Initial = "first",
        axis: Axis = None,
        *,
        gaps: Gaps = "elapse",
        period: float | None = None,
    ) -> Stream:
        """A running filter. However the data are cut up, its ``push`` gives ``apply``'s output.

        >>> stream = Filter(0.5).stream()
        >>> stream.push([0, 8]), stream.push([8])
        (array([0., 4.]), array([6.]))
        """
        if isinstance(initial, str) and initial == "mean":
            raise ValueError("initial='mean' needs the whole series, which a stream never has")
        return self._stream(initial, axis, gaps, period)

    def _stream(self, initial: Initial, axis: Axis, gaps: Gaps, period: float | None) -> Stream:
        stream = Stream(self.alpha, self.dt, initial, axis, gaps, period)
        stream._request = self._request
        return stream


def _cycles_per_sample(name: str, freq: ArrayLike, dt: float) -> Floats:
    freq = floats(name, freq)
    if np.isnan(freq).any():
        raise ValueError(f"{name} must be a number, not nan")
    beyond = np.abs(freq) * dt > 0.5 * (1 + _ROUNDING)
    if beyond.any():
        raise BeyondNyquistError(
            f"{name} {freq[beyond][0]:.10g} is beyond the Nyquist frequency {0.5 / dt:.10g} "
            f"for dt={dt:g}"
        )
    return np.clip(freq * dt, -0.5, 0.5)
