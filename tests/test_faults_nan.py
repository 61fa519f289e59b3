"""No claim may keep its verdict when a number that it uses is NaN.

A check gets its numbers from the library, from the laws and from tables. Each place where it does
so is spoilt in turn, for one call only, and so for one α or one case. A check may ignore a number,
such as a row that it does not need. So a NaN counts as skipped only if a wild value in its place
would have changed the evidence.
"""

import dataclasses
import inspect
import sys
from collections import Counter
from functools import cache, wraps
from pathlib import Path

import numpy as np
import pytest
from test_faults_filter import CLAIMS, CONFIG

import foar
from foar import Filter
from handbook import probes
from handbook.claims.claim import OURS, Evidence, claim, printed
from handbook.laws import Laws
from handbook.tables import Table

pytestmark = pytest.mark.filterwarnings("ignore")  # NaNs draw warnings from NumPy and SciPy

#: Far above and far below, so that one of them moves any maximum, minimum, median or count.
WILD_VALUES = (1e6, -1e6)
ALL_CELLS = slice(None)
ONE_CELL = "the middle one"


def spoilt(result, value, cells):
    """A copy of a result with ``value`` in some cells, or None if it holds no measurement."""
    if isinstance(result, float | complex):
        return type(result)(value)
    if isinstance(result, np.ndarray) and result.dtype.kind in "fc" and result.size:
        copy = result.copy()
        copy.flat[copy.size // 2 if cells is ONE_CELL else cells] = value
        return copy
    if dataclasses.is_dataclass(result) and not isinstance(result, Filter):  # such as an Ensemble
        arrays = {name: v for name, v in vars(result).items() if isinstance(v, np.ndarray)}
        changes = {name: spoilt(array, value, cells) for name, array in arrays.items()}
        return dataclasses.replace(result, **{n: v for n, v in changes.items() if v is not None})
    return None


class Taps:
    """Counts the numbers that reach a check at each site, and can spoil one of them.

    A site is the name of a function or column, and the lines of code that lead to its use.
    """

    def __init__(self, monkeypatch):
        self.calls = Counter()
        self._target = None
        self._is_inside = False  # the library's calls of itself are its own affair
        for owner in (Filter, Laws):
            for name, member in inspect.getmembers_static(owner):
                if name.startswith("_"):
                    continue
                if isinstance(member, property):
                    monkeypatch.setattr(owner, name, property(self._tapped(member.fget)))
                elif inspect.isfunction(member):
                    monkeypatch.setattr(owner, name, self._tapped(member))
        for name in foar.__all__:
            if inspect.isfunction(getattr(foar, name)):
                monkeypatch.setattr(foar, name, self._tapped(getattr(foar, name)))
        monkeypatch.setattr(probes, "white_noise", foar.white_noise)
        self._tap_tables(monkeypatch)

    def _tapped(self, function):
        @wraps(function)
        def tapped(*args, **options):
            if self._is_inside:
                return function(*args, **options)
            self._is_inside = True
            try:
                result = function(*args, **options)
            finally:
                self._is_inside = False
            return self._pass_on(function.__name__, result)

        return tapped

    def _tap_tables(self, monkeypatch):
        def tapped_item(container, name):
            return self._pass_on(f"column {name}", dict.__getitem__(container, name))

        class Row(dict):
            __getitem__ = tapped_item

        rows = Table.rows
        monkeypatch.setattr(Table, "__getitem__", tapped_item, raising=False)
        monkeypatch.setattr(Table, "rows", lambda table: [Row(row) for row in rows(table)])
        monkeypatch.setattr(Table, "read", cache(Table.read))

    def _pass_on(self, name, result):
        site = (name, *lines_of_the_check())
        if self._target is None:
            self.calls[site] += spoilt(result, np.nan, ONE_CELL) is not None
            return result
        self._calls_so_far[site] += 1
        target_site, call, cells, value = self._target
        if (site, self._calls_so_far[site]) == (target_site, call):
            return spoilt(result, value, cells)
        return result

    def judge(self, claim, *target):
        """The entry when one call is spoilt, or None if the check stops with an error."""
        self._target = target
        self._calls_so_far = Counter()
        try:
            return claim.judge(CONFIG)
        except Exception:
            return None


def lines_of_the_check():
    """The file and line of each caller, up to the check."""
    frame = sys._getframe(3)
    lines = []
    while frame.f_code.co_name != "judge":
        lines.append((frame.f_code.co_filename, frame.f_lineno))
        frame = frame.f_back
    return lines


def skipped_nans(claim, monkeypatch):
    """A line for each site at which the claim uses a number, and yet passes if that is NaN."""
    taps = Taps(monkeypatch)
    clean = claim.judge(CONFIG)
    assert clean.verdict == claim.expected
    sites = +taps.calls
    assert sites, f"{claim.id} takes no number from the library or from a table"
    for site, count in sites.items():
        # Python's max and min keep a NaN that comes first, so later calls are spoilt.
        for call, cells in ((count, ALL_CELLS), (count // 2 + 1, ONE_CELL)):
            entry = taps.judge(claim, site, call, cells, np.nan)
            if entry is None or entry.verdict != claim.expected:
                continue
            if any(taps.judge(claim, site, call, cells, wild) != clean for wild in WILD_VALUES):
                name, *lines = site
                where = " from ".join(f"{Path(file).name}:{line}" for file, line in lines)
                yield f"{name}, call {call} of {count}, at {where}"


@pytest.mark.parametrize("id", CLAIMS)
def test_no_claim_passes_on_nan(id, built, monkeypatch):
    monkeypatch.chdir(built)
    skipped = list(skipped_nans(CLAIMS[id], monkeypatch))
    advice = f"{id} passes on NaN; use np.max and the like, which keep it. NaN was planted in:"
    assert not skipped, "\n".join([advice, *skipped])


CARELESS = {
    "max": max,
    "min": min,
    "nanmedian": np.nanmedian,
    "sorting": lambda values: np.sort(values)[0],
    "a count": lambda values: np.sum(np.array(values) > 100),
}


@pytest.mark.parametrize("source", ["library", "table"])
@pytest.mark.parametrize("name", [*CARELESS, "np.max"])
def test_a_careless_check_is_noticed(name, source, monkeypatch):
    table = Table.of(delay=[1.0, 2.0, 3.0])

    @claim(OURS, "Delays are short.", method="We took three.")
    def planted(config):
        delays = [f.delay for f in probes.FILTERS] if source == "library" else table["delay"]
        measured = CARELESS.get(name, np.max)(delays)
        return Evidence("", [printed("A delay", measured, at_most=100, reason="Ours.")])

    assert any(skipped_nans(planted, monkeypatch)) == (name in CARELESS)
