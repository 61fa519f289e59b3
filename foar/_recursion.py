"""Equation (1) run over data: starts, gaps, uneven times and angles.

``Stream`` does the work of ``Filter.apply`` and ``Filter.invert`` too, where the whole record is
its only chunk. This module keeps the state and finds each step's weights; ``_solving`` has the
arithmetic. The words used here:

series
    One line of the data along the axis of time. Each is filtered on its own.
row
    One time, at which each series has a sample or a gap.
clock
    The time in units of dt. It reads 0 at y[0], and 1 at the first row.
tile
    Some rows of some series, in an array of shape ``(series, rows)``.
ticks
    The clock just before a tile, and then at each of its rows. None stands for steps of 1.
"""

import math
from bisect import bisect
from copy import deepcopy
from typing import Any, Literal, Self, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from foar import _solving, _warnings
from foar._arguments import Floats, Indices, count, floats, positive, stable_alpha
from foar._containers import named_axis, parts
from foar._gaps import coverage
from foar._old_pickles import upgraded
from foar._solving import Weights, approach, fade
from foar._times import Duration, Times, duration, elapsed, instants, time_labels

Start = Literal["first", "mean", "unbiased"]
Initial = Start | ArrayLike
Gaps = Literal["elapse", "skip", "raise"]
Axis = int | str | None

_STARTS = get_args(Start)
_GAPS = get_args(Gaps)
_MOST_AXES = 64  # NumPy's limit
_TILE = 2**17  # samples worked on at once: enough to hide Python's time, and they stay in the cache


class Stream:
    """A filter that keeps its state from one chunk to the next. ``Filter.stream`` makes it.

    >>> from foar import Filter
    >>> stream = Filter(0.5).stream()
    >>> stream.push([0, 8])
    array([0., 4.])
    >>> stream.push([8, 8])
    array([6., 7.])
    """

    _request = _warnings.Request()
    _usual_step: float | None = None  # in units of dt, from a caller who has seen all the times
    _first_step = 1.0  # the step that a series' first sample stands for
    _latest_label: NDArray | None = None  # the last time in the latest chunk's index

    # The first chunk sets these. Each array has one value for each series.
    _row_shape: tuple[int, ...]  # the data's shape, without the axis of time
    _latest_output: Floats  # NaN until the series has begun
    _latest_sample_time: Floats  # on the clock
    _age: Floats  # the time that the samples so far stand for; only the unbiased start keeps it

    def __init__(
        self,
        alpha: float,
        dt: Duration,
        initial: Initial,
        axis: Axis,
        gaps: Gaps,
        period: float | None,
    ) -> None:
        if gaps not in _GAPS:
            raise ValueError(f"gaps must be 'elapse', 'skip' or 'raise', not {gaps!r}")
        self._alpha = stable_alpha(alpha)
        self._dt = duration("dt", dt)
        self._gaps = gaps
        self._initial = _initial_outputs(initial)
        self._start = initial if isinstance(initial, str) else None  # None if y[0] is given
        self._given_axis = axis
        self._axis = -1  # the default; a name is looked up in each chunk
        if axis is not None and not isinstance(axis, str):
            self._axis = count("axis", axis, least=-_MOST_AXES)
        self._period = None if period is None else positive("period", period)

        self._rows_done = 0
        self._now = 0.0  # the clock at the latest row
        self._first_time: NDArray | None = None  # the first of the times given, if any are

    def __copy__(self) -> Self:
        return deepcopy(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(upgraded(state))

    def push(self, chunk: ArrayLike, times: Times | None = None) -> Floats:
        """Filter the next samples. A chunk that is empty or refused leaves the state as it was.

        ``times`` are as in ``Filter.apply``. Give them with every chunk, or with none.

        >>> from foar import Filter
        >>> stream = Filter(0.5).stream()
        >>> stream.push([0, 8], times=[0, 1])
        array([0., 4.])
        >>> stream.push([8], times=[3])  # two steps later
        array([7.])
        """
        return self._advance(chunk, times, whole_record=False)

    def _advance(self, values: ArrayLike, times: Times | None, *, whole_record: bool) -> Floats:
        x = self._time_last("x", values)
        if x.size == 0:
            return self._time_restored(x.copy())
        self._fit_state_to(x)
        rows = x.shape[-1]
        clock = self._clock(times, rows)

        # Most data have no gap, so try the quick way first, and see how far it is right.
        # Where its output is finite, so is the input, which then needs no check.
        y = self._run_quickly(x, clock)
        quick_rows = 0 if y is None else _rows_before_a_gap(y)
        if quick_rows < rows:
            self._refuse_bad_values("x", x)
        self._warn_if_doubtful(values, x, clock, whole_record=whole_record)

        # The chunk is accepted, and only now does the state change.
        self._weigh_first_sample(clock)
        if y is None:
            y = _room_for_output(x, clock)
        if quick_rows > 0:
            self._now += quick_rows
            self._latest_sample_time[:] = self._now
            self._latest_output[:] = y[..., quick_rows - 1].ravel()
        if quick_rows < rows:
            y = self._run_in_tiles(x, clock, y, first_row=quick_rows)
        self._rows_done += rows
        return self._time_restored(y)

    def _undo(self, values: ArrayLike, times: Times | None) -> Floats:
        """The input for which a new stream would give ``values``, which are a whole record."""
        y = self._time_last("y", values)
        if y.size > 0:
            self._fit_state_to(y)
        if self._start == "mean" and self._period is not None:
            raise ValueError("initial='mean' cannot be undone for angles; give it as a number")
        self._refuse_bad_values("y", y)
        clock = self._clock(times, rows=y.shape[-1])
        x = np.full(y.shape, np.nan)
        if y.size == 0:
            return self._time_restored(x)
        self._warn_if_doubtful(values, y, clock, whole_record=True)

        # The output has the input's gaps, so it tells the weights with which it was made.
        self._weigh_first_sample(clock)
        outputs = y.reshape(-1, y.shape[-1])
        inputs = x.reshape(outputs.shape)
        ticks = None if clock is None else np.append(0.0, clock)
        weights = self._weights(slice(None), outputs, ticks)
        keep = weights.every_keep(outputs.shape)
        take = weights.every_take(outputs.shape)
        for series, output in enumerate(outputs):
            present = ~np.isnan(output)
            if present.any():
                inputs[series, present] = self._undo_series(
                    series, output[present], keep[series, present], take[series, present]
                )
        return self._time_restored(x)

    def _undo_series(self, series: int, y: Floats, keep: Floats, take: Floats) -> Floats:
        # With the starts "first" and "unbiased", the first input is the first output.
        start = self._latest_output[series] if self._start is None else y[0]
        x = _solving.run_backwards(y, keep, take, start, self._period)
        if self._start == "mean":
            # The start was the mean of x, which itself depends on the first input. Solve for that.
            x[0] += (y[0] - x.mean()) * keep[0] / (take[0] + keep[0] / len(x))
        if self._period is None:
            return x
        return x % self._period % self._period  # the first % can round up to period

    # Reading a chunk

    def _time_last(self, name: str, values: ArrayLike) -> Floats:
        """``values`` as floats, with time along the last axis."""
        x = floats(name, values)
        if isinstance(self._given_axis, str):
            is_empty_list = x.shape == (0,)  # which has no names
            self._axis = -1 if is_empty_list else named_axis(values, self._given_axis)
        if not -x.ndim <= self._axis < x.ndim:
            raise ValueError(f"axis {self._axis} does not exist in {name}, of shape {x.shape}")
        return x if self._axis == -1 else np.moveaxis(x, self._axis, -1)

    def _time_restored(self, y: Floats) -> Floats:
        """``y`` with time along the axis where the caller had it."""
        return y if self._axis == -1 else np.moveaxis(y, -1, self._axis)

    def _fit_state_to(self, x: Floats) -> None:
        """The first chunk tells how many series there are, and later ones must agree."""
        row_shape = x.shape[:-1]
        if self._rows_done > 0:
            if row_shape != self._row_shape:
                raise ValueError(
                    f"the stream has series of shape {self._row_shape}, not {row_shape}"
                )
            return
        try:
            self._latest_output = np.broadcast_to(self._initial, row_shape).flatten()
        except ValueError:
            raise ValueError(
                f"initial has shape {self._initial.shape}, but the series need {row_shape}"
            ) from None
        self._row_shape = row_shape
        self._latest_sample_time = np.zeros(len(self._latest_output))
        self._age = np.zeros(len(self._latest_output))

    def _refuse_bad_values(self, name: str, x: Floats) -> None:
        bad = ~np.isfinite(x) if self._gaps == "raise" else np.isinf(x)
        if not bad.any():
            return
        place = np.argwhere(bad)[0].tolist()
        value = x[tuple(place)]
        # Give the index in the caller's order of axes, with rows counted from the stream's start.
        *index, row = place
        index.insert(self._axis % x.ndim, self._rows_done + row)
        why = "and gaps='raise'" if np.isnan(value) else "which cannot be filtered"
        raise ValueError(f"{name} is {value} at index {', '.join(map(str, index))}, {why}")

    def _clock(self, times: Times | None, rows: int) -> Floats | None:
        """The clock at each row of a chunk, or None if no times are given."""
        is_first_chunk = self._rows_done == 0
        has_times = times is not None
        had_times = self._first_time is not None
        if not is_first_chunk and has_times != had_times:
            raise ValueError("give times with every chunk of a stream, or with none")
        if not has_times:
            self._first_time = None  # a first chunk that was refused may have set it
            return None
        if self._alpha < 0:
            raise ValueError(f"times needs alpha >= 0, since {self._alpha} has no decay time")

        given = instants(times)
        if given.shape != (rows,):
            raise ValueError(f"times has shape {given.shape}, but there are {rows} samples")
        if is_first_chunk or self._first_time is None:
            self._first_time = given[:1].copy()
        clock = elapsed(self._first_time, given)
        clock /= self._dt
        clock += 1
        if rows > 0:
            self._refuse_disorder(clock, given)
        return clock

    def _refuse_disorder(self, clock: Floats, times: NDArray) -> None:
        # Every comparison with NaN is false, so these find a missing time too.
        increases = self._now < clock[0] and (clock[1:] > clock[:-1]).all()
        if increases and clock[-1] < np.inf:
            return
        with np.errstate(invalid="ignore"):
            steps = np.diff(clock, prepend=self._now)
        bad = np.isinf(clock) | ~(steps > 0)
        row = int(bad.argmax())
        raise ValueError(
            f"times must be finite and increase, but is {times[row]} "
            f"at index {self._rows_done + row}"
        )

    def _reaches_second_row(self, rows: int) -> bool:
        """Whether a chunk of so many rows has the stream's second row, and so its first step."""
        return self._rows_done < 2 <= self._rows_done + rows

    # Warnings

    def _warn_if_doubtful(
        self, values: ArrayLike, x: Floats, clock: Floats | None, *, whole_record: bool
    ) -> None:
        """Give at most one warning, since one mistake often has several signs."""
        rows = x.shape[-1]
        warning = None
        if self._rows_done == 0 and self._given_axis is None:
            # One sample alone is its own output, unless y[0] is given or more chunks follow.
            needs_two = whole_record and self._start is not None
            warning = _warnings.wrong_axis(values, x.shape, needs_two_samples=needs_two)
        may_have_labels = type(values) is not np.ndarray
        if not warning and clock is None and may_have_labels:
            axis_from_end = self._axis % x.ndim - x.ndim
            warning = self._warning_on_labels(values, axis_from_end)
        if not warning and self._reaches_second_row(rows):
            warning = self._warning_on_step(clock, rows, whole_record=whole_record)
        if warning:
            _warnings.warn(warning)

    def _warning_on_labels(self, values: ArrayLike, axis: int) -> str | None:
        """Judge the times in each array's index or coordinate, and remember the last of them."""
        labels = [time_labels(array, axis) for array in parts(values)]
        indexes = [times for times in labels if times is not None]
        previous = self._latest_label
        self._latest_label = indexes[0][-1:].copy() if indexes else None
        if indexes and previous is not None and previous.dtype.kind == indexes[0].dtype.kind:
            indexes[0] = np.append(previous, indexes[0])  # the step between chunks counts too
        for times in indexes:
            warning = _warnings.ignored_times(
                self._alpha, self._dt, self._request, times, first_steps=self._rows_done < 2
            )
            if warning:
                return warning
        return None

    def _warning_on_step(
        self, clock: Floats | None, rows: int, *, whole_record: bool
    ) -> str | None:
        span = 0.0  # a stream's is not known
        if whole_record:
            span = rows if clock is None else clock[-1] - clock[0]
        if clock is not None and self._rows_done > 0:
            clock = np.append(self._now, clock)  # the first step began in an earlier chunk
        return _warnings.wrong_step(self._alpha, self._dt, self._request, clock, span)

    # Running

    def _run_quickly(self, x: Floats, clock: Floats | None) -> Floats | None:
        """The output with ordinary weights, up to the first gap; None if that is of no use."""
        has_ordinary_weights = clock is None and self._period is None and self._start != "unbiased"
        if not has_ordinary_weights:
            return None
        follows_a_gap = (self._latest_sample_time != self._now).any()
        if follows_a_gap or _has_an_early_gap(x):
            return None

        start = self._latest_output.reshape(self._row_shape)
        if self._rows_done == 0 and self._start == "first":
            start = x[..., 0]
        elif self._rows_done == 0 and self._start == "mean":
            with np.errstate(invalid="ignore"):
                start = x.mean(axis=-1)
        if not np.isfinite(start).all():
            return None
        return _solving.run_constant(self._alpha, x, start)

    def _run_in_tiles(
        self, x: Floats, clock: Floats | None, y: Floats, *, first_row: int
    ) -> Floats:
        """Complete ``y`` from ``first_row`` on, with each step's own weights."""
        length = x.shape[-1]
        inputs = x.reshape(-1, length)
        outputs = y.reshape(-1, length)
        if self._start == "mean" and first_row == 0:
            self._latest_output = _means(inputs, self._period)

        # A long series is cut into several tiles, and short ones share a tile.
        series_per_tile = max(_TILE // (length - first_row), 1)
        for rows in _slices(first_row, length, size=_TILE):
            ticks = None if clock is None else np.append(self._now, clock[rows])
            for series in _slices(0, len(inputs), size=series_per_tile):
                self._run_tile(series, inputs[series, rows], ticks, out=outputs[series, rows])
            if ticks is None:
                self._now += rows.stop - rows.start
            else:
                self._now = ticks[-1]
        return outputs.reshape(x.shape)

    def _run_tile(self, series: slice, tile: Floats, ticks: Floats | None, *, out: Floats) -> None:
        weights = self._weights(series, tile, ticks)
        state = self._latest_output[series]
        if self._period is None:
            _solving.run_weighted(tile, weights, state, out=out)
        else:
            _solving.run_on_circle(tile, weights, state, self._period, out=out)

    # The weights of each step

    def _weigh_first_sample(self, clock: Floats | None) -> None:
        """The first sample has no step before it, so the unbiased start lends it the step after.

        That step may come in a later chunk. It is still in time, because the first output is the
        first sample whatever its weight.
        """
        if self._start != "unbiased" or clock is None or not self._reaches_second_row(len(clock)):
            return
        step = self._usual_step
        if step is None:
            second_row_time = clock[1 - self._rows_done]
            step = second_row_time - 1
        self._first_step = 1.0 if _warnings.about_dt(step) else step
        self._age *= self._first_step  # an earlier chunk gave its one row a step of 1

    def _weights(self, series: slice, tile: Floats, ticks: Floats | None) -> Weights:
        """A step of h keeps ``alpha**h`` of the previous output, and takes the rest from x."""
        gaps = np.flatnonzero(np.isnan(tile))
        places: Indices | slice
        places, steps = self._steps_to_resume(series, tile, gaps, ticks)

        # Once y[0] has faded below rounding, the unbiased start changes nothing.
        needs_rescaling = False
        if self._start == "unbiased":
            weight_of_samples = approach(abs(self._alpha), self._age[series])
            needs_rescaling = bool((weight_of_samples < 1).any())

        if needs_rescaling or ticks is not None:
            every_step = _steps_between_rows(ticks, tile.shape).ravel()
            every_step[places] = steps
            places = slice(None)
            steps = every_step

        take = approach(self._alpha, steps)
        # Without times, alpha may be negative, and few steps are listed.
        keep = self._alpha**steps if ticks is None else fade(self._alpha, steps, take)
        keep[steps == 1] = self._alpha  # to the last bit

        if needs_rescaling:
            # Without y[0], the samples' weights add up to 1 - alpha**age. Divide by that sum.
            steps[gaps] = 0
            age = self._grow_older(series, steps.reshape(tile.shape)).ravel()
            total_weight = approach(self._alpha, age)
            np.divide(take, total_weight, out=take, where=age > 0)
            np.subtract(1, take, out=keep, where=total_weight != 1)
        return Weights(self._alpha, gaps, places, keep, take)

    def _grow_older(self, series: slice, steps: Floats) -> Floats:
        """The series' ages at each row of a tile. It updates ``_age``, and overwrites ``steps``."""
        steps[:, 0] += self._age[series]
        age = steps.cumsum(axis=1)
        self._age[series] = age[:, -1]
        return age

    def _steps_to_resume(
        self, series: slice, tile: Floats, gaps: Indices, ticks: Floats | None
    ) -> tuple[Indices, Floats]:
        """The places in ``tile.ravel()`` where a series resumes, and the step up to each.

        A series resumes at its first sample in the tile, and after each run of gaps. Any other
        sample is one row from the sample before it. This also brings ``_latest_sample_time`` up
        to date, and starts any series that has its very first sample here.
        """

        def clock_before(rows: Indices) -> Floats:
            return np.add(self._now, rows) if ticks is None else ticks[rows]

        latest_sample_time = self._latest_sample_time[series]  # both are views of the state
        latest_output = self._latest_output[series]
        extents, breaks = coverage(gaps, tile.shape)

        # The first samples are listed first, and then those that follow a break.
        resuming_series = np.append(extents.series, breaks.series)
        rows = np.append(extents.start, breaks.stop)
        if self._gaps == "skip":
            step_begins = clock_before(rows)  # at the row before, even if that is a gap
        else:
            step_begins = np.append(latest_sample_time[extents.series], clock_before(breaks.start))
        steps = clock_before(rows + 1) - step_begins
        latest_sample_time[extents.series] = clock_before(extents.stop)

        if self._start in ("first", "unbiased"):
            # Gaps before a series' very first sample count for nothing.
            not_begun = np.flatnonzero(np.isnan(latest_output[extents.series]))
            beginning = extents.where(not_begun)
            steps[not_begun] = self._first_step
            latest_output[beginning.series] = tile[beginning.series, beginning.start]
        return resuming_series * tile.shape[1] + rows, steps


def _initial_outputs(initial: Initial) -> Floats:
    """y[0] as it is given, or NaN if it is to come from the data."""
    if isinstance(initial, str):
        if initial not in _STARTS:
            raise ValueError(
                f"initial must be a number, 'first', 'mean' or 'unbiased', not {initial!r}"
            )
        return np.array(np.nan)
    given = floats("initial", initial).copy()
    if not np.isfinite(given).all():
        raise ValueError(f"initial must be finite, not {given}")
    return given


def _has_an_early_gap(x: Floats) -> bool:
    """Whether a gap comes so early that the quick way, which runs to the end, would be wasted."""
    if x.size <= _TILE:
        searched = x
    elif x.flags.c_contiguous or x.flags.f_contiguous:
        # Searching it all would slow the long series that have no gap. A third is a compromise.
        searched = x.ravel("K")[: x.size // 3]
    else:
        return False  # flattening it would make a copy
    return bool(np.isnan(searched.max()))  # the maximum is NaN if any value is


def _rows_before_a_gap(y: Floats) -> int:
    """In the quick way's output all is NaN after a gap, so the first is found by bisection."""

    def is_spoilt(row: int) -> bool:
        return not np.isfinite(y[..., row]).all()

    rows = y.shape[-1]
    if not is_spoilt(rows - 1):
        return rows
    return bisect(range(rows), False, key=is_spoilt)


def _room_for_output(x: Floats, clock: Floats | None) -> Floats:
    """For one series the clock's memory will do: each tile's ticks are copied from it in time."""
    if clock is not None and clock.size == x.size:
        return clock
    return np.empty(x.shape)


def _slices(start: int, stop: int, *, size: int) -> list[slice]:
    return [slice(first, min(first + size, stop)) for first in range(start, stop, size)]


def _steps_between_rows(ticks: Floats | None, shape: tuple[int, ...]) -> Floats:
    if ticks is None:
        return np.ones(shape)
    return np.subtract(ticks[1:], ticks[:-1], out=np.empty(shape))


def _means(x: Floats, period: float | None) -> Floats:
    """The mean of each series, without its gaps. That of angles is their mean direction."""
    if period is not None:
        directions = np.exp(2j * np.pi / period * x)
        return np.angle(np.nansum(directions, axis=1)) * period / math.tau
    samples = (~np.isnan(x)).sum(axis=1)
    return np.nansum(x, axis=1) / np.maximum(samples, 1)
