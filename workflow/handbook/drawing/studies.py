"""The studies of record length, convergence and measuring."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from handbook import memo
from handbook.drawing.parts import (
    FREQUENCY,
    MULTIPLE,
    Array,
    Box,
    EndLabel,
    alpha_name,
    canvas,
    key,
    label,
    label_ends,
    level_line,
    marks,
    panel,
    share_y_axis,
)
from handbook.drawing.style import (
    ALPHA_LOOKS,
    AVERAGE_MARKS,
    FAINT,
    GREY,
    INK,
    OCHRE,
    QUIET,
    Look,
)
from handbook.tables import Table

BAR_REACH = 2  # standard errors on each side of a mark
ERROR = "root-mean-square error (dB)"


def _marks_with_bars(
    axes: Axes, x: Array, y: Array, *, standard_error: Array, size: float, look: Look
) -> None:
    reach = BAR_REACH * standard_error
    axes.vlines(x, y - reach, y + reach, color=look["color"], linewidth=0.8)
    marks(axes, x, y, size=size, **look)


# Record length


def record_length(table: Table) -> Figure:
    figure = canvas(height=3.7)
    left, right = Box(bottom=0.5, height=2.95).columns(2, gap=0.85)
    shared: Look = {
        "xlabel": "record length (e-folding times)",
        "ylabel": MULTIPLE,
        "xscale": "log",
    }
    from_mean = panel(figure, left, title="Start at the mean, y₀ = 0", ylim=(0, 2), **shared)
    from_offset = panel(
        figure,
        right,
        title="Start away from it, y₀ = 1",
        yscale="log",
        yticks=(1, 2, 5, 10, 20, 50, 100),
        ylim=(0.8, 100),
        **shared,
    )
    _bias_curves(from_mean, table.where(initial=0, frequency=0))
    _bias_curves(from_mean, table.where(initial=0, frequency=0.5))
    # After a bad start the two frequencies nearly coincide, so they need different looks.
    at_zero: Look = {"linestyle": "-", "linewidth": 0.6, "markerfacecolor": "white"}
    _bias_curves(from_offset, table.where(initial=1, frequency=0), **at_zero)
    _bias_curves(from_offset, table.where(initial=1, frequency=0.5))
    for axes in (from_mean, from_offset):
        level_line(axes, 1)
    label(from_mean, "at the Nyquist\nfrequency", at=(12, 1.32))
    label(from_mean, "at zero frequency", at=(7, 0.5))
    label(from_offset, "● at Nyquist\n○ at zero", at=(60, 70))
    # On the left the three filters lie on one another, so they are named on the right alone.
    places = {0.6: (0.4, 1.45), 0.9: (0.24, 4), 0.98: (22, 12)}
    for alpha, place in places.items():
        label(from_offset, alpha_name(alpha), at=place, color=ALPHA_LOOKS[alpha]["color"])
    return figure


def _bias_curves(axes: Axes, table: Table, **changes: Any) -> None:
    for alpha, rows in table.by("alpha").items():
        length = rows["e_folding_times"]
        formula = rows["theory"]
        look = ALPHA_LOOKS[alpha] | changes
        axes.plot(length, rows["finite_record"] / formula, **look)
        _marks_with_bars(
            axes,
            length,
            rows["ratio_of_means"] / formula,
            standard_error=rows["standard_error"] / formula,
            size=3.2,
            look=look,
        )


# Convergence


class ErrorCurve(NamedTuple):
    name: str
    column: str
    look: Look


POWER_RATIOS: Look = {"color": INK, **AVERAGE_MARKS["mean_of_ratios"]}
AMPLITUDE_RATIOS: Look = {"color": OCHRE, **AVERAGE_MARKS["mean_of_amplitude_ratios"]}
RATIO_OF_MEANS: Look = {"color": QUIET, **AVERAGE_MARKS["ratio_of_means"]}
AGAINST_LIMIT: Look = RATIO_OF_MEANS | {"markerfacecolor": "white"}
ERROR_CURVES = (
    ErrorCurve("power ratios", "mean_of_ratios_error", POWER_RATIOS),
    ErrorCurve("amplitude ratios", "amplitude_error", AMPLITUDE_RATIOS),
    ErrorCurve("ratio of means", "ratio_of_means_error", RATIO_OF_MEANS),
    ErrorCurve("ratio of means,\nagainst its own limit", "limit_error", AGAINST_LIMIT),
)


def convergence(table: Table) -> Figure:
    figure = canvas(height=6.1)
    members = table["members"]
    shared: Look = {"xlabel": "number of records M", "xscale": "log"}
    errors = panel(
        figure,
        Box(bottom=3.4, height=2.45, right=4.85),
        title="Error over all frequencies",
        ylabel=ERROR,
        yscale="log",
        **shared,
    )
    ends = []
    for curve in ERROR_CURVES:
        color = curve.look["color"]
        measured = table[curve.column]
        uncertainty = table[f"{curve.column}_uncertainty"]
        predicted = table[f"{curve.column}_predicted"]
        should_hold = members >= memo.PREDICTED_FROM[curve.column]
        errors.plot(members, predicted, color=color, linewidth=1.1, linestyle=":")
        errors.plot(members[should_hold], predicted[should_hold], color=color, linewidth=1.1)
        _marks_with_bars(
            errors, members, measured, standard_error=uncertainty, size=4.5, look=curve.look
        )
        ends.append(EndLabel(curve.name, y=measured[-1], color=color))
    label_ends(errors, ends)

    left, right = Box(bottom=0.5, height=2.1).columns(2, gap=0.9)
    zero = panel(figure, left, title="At zero frequency", ylabel=MULTIPLE, yscale="log", **shared)
    inner = panel(figure, right, title="At the inner frequencies", ylabel=MULTIPLE, **shared)
    for axes, column in ((zero, "at_zero"), (inner, "between")):
        level_line(axes, 1)
        _medians(axes, table, column=column, look=POWER_RATIOS)
        _medians(axes, table, column=f"amplitude_{column}", look=AMPLITUDE_RATIOS)
        axes.xaxis.set_major_locator(LogLocator(numticks=6))
    zero.yaxis.set_major_locator(LogLocator(numticks=7))
    return figure


def _medians(axes: Axes, table: Table, *, column: str, look: Look) -> None:
    """A median over repeated ensembles, with bars between its quartiles, and its prediction."""
    members = table["members"]
    color = look["color"]
    axes.plot(members, table[f"{column}_predicted"], color=color, linewidth=1.1)
    axes.vlines(members, table[f"{column}_low"], table[f"{column}_high"], color=color, linewidth=1)
    marks(axes, members, table[column], size=4.5, **look)


# Measuring


class Method(NamedTuple):
    name: str
    look: Look


class Case(NamedTuple):
    name: str
    initial: float
    noise: float

    def rows(self, table: Table) -> Table:
        return table.where(initial=self.initial, noise=self.noise)


_WINDOWED: Look = {"markerfacecolor": "white", "linestyle": (0, (3, 1.5))}
METHODS = {
    "ratio of means": Method("ratio of means", {"color": OCHRE, "marker": "s"}),
    "ratio of means, Hann": Method(
        "ratio of means, Hann window", {"color": OCHRE, "marker": "s", **_WINDOWED}
    ),
    "H1": Method("H₁", {"color": INK, "marker": "o"}),
    "H1, Hann": Method("H₁, Hann window", {"color": INK, "marker": "o", **_WINDOWED}),
    "periodic": Method("periodic input", {"color": GREY, "marker": "^"}),
}
CLEAN = Case("clean", initial=0, noise=0)
BAD_START = Case("bad start", initial=1, noise=0)
NOISE = Case("noise", initial=0, noise=0.02)
BOTH = Case("both", initial=1, noise=0.02)
SLOWEST_ALPHA = 0.98  # shown in the upper row, because the methods differ most for it
LEAST_ERROR = 0.02  # dB: a logarithmic scale has no zero, so smaller errors are drawn here


def measuring(table: Table) -> Figure:
    figure = canvas(height=7.25)
    looks = {method.name: method.look | {"markersize": 5} for method in METHODS.values()}
    key(figure, looks, top=7.2, columns=3)

    upper = []
    boxes = Box(bottom=3.75, height=2.7).columns(3, gap=0.2)
    for case, box in zip((CLEAN, BAD_START, NOISE), boxes, strict=True):
        axes = panel(
            figure,
            box,
            title=f"{case.name.capitalize()}, {alpha_name(SLOWEST_ALPHA)}",
            xlabel=FREQUENCY if case is BAD_START else "",
            ylabel=MULTIPLE,
            yscale="log",
            yticks=(0.2, 0.5, 1, 2, 5, 10, 20, 50),
            ylim=(0.2, 70),
        )
        axes.set_xticks((0, 0.25, 0.5), ("0", "0.25", "0.5"))
        _limits_by_frequency(axes, case.rows(table).where(alpha=SLOWEST_ALPHA))
        upper.append(axes)
    share_y_axis(upper)

    lower = []
    boxes = Box(bottom=0.35, height=2.55).columns(2, gap=0.2)
    # A method's error is repeated in the row of each frequency, so one frequency will do.
    errors = table.where(frequency=0).by("alpha")
    for (alpha, rows), box in zip(errors.items(), boxes, strict=True):
        title = f"Error with 99 records, {alpha_name(alpha)}"
        axes = panel(figure, box, title=title, ylabel=ERROR, yscale="log")
        _errors_by_case(axes, rows)
        lower.append(axes)
    share_y_axis(lower)
    return figure


def _limits_by_frequency(axes: Axes, table: Table) -> None:
    """What each method tends to, and what it measured, as multiples of the formula."""
    spacing = 4  # frequencies from one mark to the next: the methods take turns, to stay apart
    for turn, (column_value, method) in enumerate(METHODS.items()):
        rows = table.where(method=column_value)
        line: Look = {**method.look, "marker": "none", "linewidth": 1}
        axes.plot(rows["frequency"], rows["limit"] / rows["theory"], **line)
        shown = slice(turn * spacing, None, len(METHODS) * spacing)
        measured = rows["measured"][shown] / rows["theory"][shown]
        _marks_with_bars(
            axes,
            rows["frequency"][shown],
            measured,
            standard_error=measured * rows["relative_uncertainty"][shown],
            size=4.2,
            look=method.look,
        )


def _errors_by_case(axes: Axes, table: Table) -> None:
    """Each method's error, in a group of marks for each case."""
    cases = (CLEAN, BAD_START, NOISE, BOTH)
    centres = np.arange(len(cases))
    axes.set_xticks(centres, [case.name for case in cases])
    axes.set_yticks((LEAST_ERROR, 0.1, 1, 10), (f"≤{LEAST_ERROR}", "0.1", "1", "10"))
    axes.set(xlim=(-0.5, len(cases) - 0.5), ylim=(LEAST_ERROR / 1.5, 30))
    axes.grid(False, axis="x")
    axes.vlines(centres[1:] - 0.5, *axes.get_ylim(), color=FAINT)
    offsets = np.linspace(-1 / 3, 1 / 3, len(METHODS))
    for offset, (column_value, method) in zip(offsets, METHODS.items(), strict=True):
        rows = Table.stacked(case.rows(table).where(method=column_value) for case in cases)
        _marks_with_bars(
            axes,
            centres + offset,
            np.maximum(rows["error"], LEAST_ERROR),
            standard_error=rows["error_uncertainty"],
            size=5,
            look=method.look,
        )
