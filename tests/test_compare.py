"""foar.compare, and the law that it rests on. bench/compare_coverage.py has the long study."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import signal, stats

import foar
from foar._band import RatioOfMeans
from handbook import window_laws

pytestmark = pytest.mark.filterwarnings("error")
windows = pytest.mark.parametrize("window", [None, "hann"])
F = foar.Filter(0.95)
X = np.random.default_rng(0).standard_normal((50, 256))


def filtered(alpha, x, initial=0.0):
    state = np.full((*x.shape[:-1], 1), alpha * initial)
    return signal.lfilter([1 - alpha], [1, -alpha], x, zi=state)[0]


def power(records, window):
    taper = signal.get_window(window or "boxcar", records.shape[-1])
    return np.abs(np.fft.rfft(records * taper)) ** 2


@windows
@pytest.mark.parametrize("length", [4, 5, 6, 33, 128])
@pytest.mark.parametrize("alpha", [-0.99, 0.0, 0.3, 0.95, 1 - 1e-6])
def test_the_limit_against_filtered_impulses(alpha, length, window):
    """White noise is a sum of uncorrelated impulses, so their powers add up to the exact mean."""
    impulses = 3**0.5 * np.eye(length)
    from_start = power(filtered(alpha, np.zeros(length), initial=2.0), window)
    outputs = power(filtered(alpha, impulses), window).sum(axis=0) + from_start
    exact = outputs / power(impulses, window).sum(axis=0)
    given = foar.Filter(alpha, dt=7).finite_record_power(length, 2.0, variance=3, window=window)
    assert_allclose(given, exact, rtol=1e-8)
    law = RatioOfMeans(alpha, length, 2.0, variance=3, window=window)
    assert_allclose(law.limit, exact, rtol=1e-8)


def test_the_windowed_limit_is_the_handbooks_equation_20d():
    printed = window_laws.ratio_of_means(0.98, window_laws.hann(128), initial=1.0, noise=0.0)
    assert_allclose(foar.Filter(0.98).finite_record_power(128, 1, window="hann"), printed)


def test_a_windowed_ensemble_is_the_noise_really_filtered_and_tapered():
    x = foar.white_noise(700, 65, seed=2)
    inputs, outputs = power(x, "hann"), power(filtered(0.9, x, 0.5), "hann")
    found = foar.ensemble(0.9, 700, 65, initial=0.5, seed=2, window="hann")
    assert_allclose(found.ratio_of_means[0], outputs.sum(axis=0) / inputs.sum(axis=0))
    assert_allclose(found.mean_of_ratios[0], np.mean(outputs / inputs, axis=0))


@pytest.mark.parametrize(
    ("alpha", "length", "members", "initial"),
    [(0.98, 64, 4, 0.0), (-0.5, 65, 2, 1.0), (0.9999, 33, 10, 3.0)],
)
def test_windowed_scores_are_standard_normal(alpha, length, members, initial):
    x = np.random.default_rng(1).standard_normal((2000, members, length))
    ratios = power(filtered(alpha, x, initial), "hann").sum(axis=1) / power(x, "hann").sum(axis=1)
    for k in (0, 1, 7, length // 2 - 1, length // 2):  # near both ends the window mirrors bins
        law = RatioOfMeans(alpha, length, initial, [k] * 2000, variance=1, window="hann")
        assert stats.ks_1samp(law.score(ratios[:, k], members), stats.norm.cdf).statistic < 0.05


@windows
def test_the_parts_of_a_comparison_fit_together(window):
    x = 40 * X
    found = foar.compare(foar.Filter(0.95, dt=0.01), x, initial=40, window=window, risk=0.01)
    assert_allclose(found.frequency, np.fft.rfftfreq(256, 0.01))
    outputs = power(filtered(0.95, x, 40), window)
    assert_allclose(found.observed, outputs.sum(axis=0) / power(x, window).sum(axis=0))
    predicted = F.finite_record_power(256, 40, variance=np.mean(x**2), window=window)
    assert_allclose(found.predicted, predicted)
    assert found.limit == pytest.approx(stats.norm.isf(0.01 / 2 / 129))
    is_inside = (found.band_low <= found.observed) & (found.observed <= found.band_high)
    assert np.array_equal(is_inside, np.abs(found.score) <= stats.norm.isf(0.025))
    assert found.agrees is True and 0 < (~is_inside).sum() < 20
    worst = found.frequency[np.abs(found.score).argmax()]
    assert f"Worst frequency: {worst:.4g}," in str(found)
    assert str(found).startswith("The records agree")


@windows
@pytest.mark.parametrize("alpha", [-0.9999, -0.5, 0, 1e-9, 0.3, 1 - 1e-9])
@pytest.mark.parametrize(("length", "initial"), [(64, 0), (101, -1e6)])
def test_a_right_filter_agrees(alpha, length, initial, window):
    x = X[:, :length]
    y = filtered(alpha, x, initial)
    assert foar.compare(foar.Filter(alpha), x, y, initial=initial, window=window).agrees


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_the_unit_does_not_matter(scale):
    found = foar.compare(F, scale * X, initial=scale)
    assert_allclose(found.score, foar.compare(F, X, initial=1).score, atol=1e-6)


def test_pandas_agrees_if_it_is_given_the_start():
    started = pd.DataFrame(np.column_stack([np.zeros(50), X])).T
    assert foar.compare(F, X, started.ewm(alpha=0.05, adjust=False).mean()[1:].T).agrees
    assert not foar.compare(F, X, started[1:].ewm(alpha=0.05, adjust=False).mean().T).agrees


@pytest.mark.parametrize(
    ("y", "window"),
    [
        pytest.param(filtered(0.945, X), "hann", id="a wrong alpha"),
        pytest.param(filtered(0.05, X), None, id="alpha taken for the weight"),
        pytest.param(filtered(0.95, X, 1.0), None, id="a wrong start"),
        pytest.param(1.02 * filtered(0.95, X), "hann", id="a wrong gain"),
        pytest.param(0 * X, None, id="no output"),
        pytest.param(1e300 * X, "hann", id="an output that overflows"),
    ],
)
def test_wrong_outputs_disagree(y, window):
    found = foar.compare(F, X, y, window=window)
    assert found.agrees is False
    assert str(found).startswith("The records disagree")


def test_a_change_of_sign_goes_unseen_as_the_docs_say():
    assert foar.compare(F, X, -filtered(0.95, X)).agrees


@pytest.mark.parametrize(
    ("x", "cause"),
    [
        (X + 0.2, "mean of x is not zero"),
        (np.ones((5, 64)), "mean of x is not zero"),
        (filtered(0.2, X), "not white.*at lag 1"),
        (np.cumsum(X, axis=1), "not white"),
        (X + 0.2 * np.cos(np.pi * np.arange(256) / 2), "not white.*0.25 cycles"),
        (X - X.mean(axis=1, keepdims=True), "own mean was removed"),
        (X * np.hanning(256), "variance of x changes"),
        (np.tile(X[0], (50, 1)), "not white"),
    ],
)
def test_the_theory_does_not_apply_to_other_input(x, cause):
    with pytest.warns(UserWarning, match=f"theory does not apply.*{cause}") as caught:
        found = foar.compare(F, x)
    assert len(caught) == 1 and caught[0].filename == __file__
    assert str(found).startswith("The theory does not apply")
    assert "disagree" not in str(found)


def test_noise_of_several_distributions_draws_no_warning():
    random = np.random.default_rng(2)
    for x in (random.choice([-5, 5], X.shape), random.laplace(size=X.shape), foar.white_noise(4)):
        assert foar.compare(F, x, initial=1).agrees


@pytest.mark.parametrize(
    ("alpha", "x", "need"),
    [
        (0.95, X[:3], "at least 4 records"),
        (0.95, X[:, :63], "of 64 samples"),
        (0.95, X[:1, :1], "at least 4 records"),
        (0.95, X**3, "heavy.*records of about"),
        (0.3, np.random.default_rng(3).laplace(size=X.shape), "heavy.*or window='hann'"),
    ],
)
def test_too_little_noise_draws_a_caution(alpha, x, need):
    with pytest.warns(UserWarning, match=f"may not hold.*{need}"):
        assert "Caution:" in str(foar.compare(foar.Filter(alpha), x))


def with_gap(value):
    x = X.copy()
    x[3, 7] = value
    return x


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: foar.compare(F, with_gap(np.nan)), r"x\[3, 7\] is nan"),
        (lambda: foar.compare(F, X, with_gap(np.inf)), r"y\[3, 7\] is inf"),
        (lambda: foar.compare(F, np.ma.masked_greater(X, 3)), "no gaps"),
        (lambda: foar.compare(F, X, X.T), r"shape of x, \(50, 256\), not \(256, 50\)"),
        (lambda: foar.compare(F, X[0]), r"shape \(members, length\)"),
        (lambda: foar.compare(F, X[:0]), r"shape \(members, length\)"),
        (lambda: foar.compare(F, [[1, 2], [3]]), "records of one length"),
        (lambda: foar.compare(F, 0 * X), "all zeros"),
        (lambda: foar.compare(F, X, window="hamming"), "None or 'hann', not 'hamming'"),
        (lambda: foar.compare(F, X, window=np.hanning(256)), "None or 'hann'"),
        (lambda: foar.compare(F, X, risk=0), "risk"),
        (lambda: foar.compare(F, X, risk=np.nan), "risk"),
        (lambda: foar.compare(F, X, initial=np.nan), "initial"),
        (lambda: foar.compare(F, X, initial=1e12), "drowns"),
        (lambda: foar.ensemble(0.9, 4, window="Hann"), "None or 'hann'"),
        (lambda: foar.ensemble(0.9, 4, length=3, window="hann"), "at least 4 samples"),
        (lambda: F.finite_record_power(window=True), "None or 'hann'"),
        (lambda: F.finite_record_power(variance=0), "variance"),
    ],
)
def test_bad_values_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_bad_types_are_refused():
    with pytest.raises(TypeError, match="f must be a Filter"):
        foar.compare(0.95, X)
    with pytest.raises(TypeError, match="one number for all records"):
        foar.compare(F, X, initial="first")


def test_memory_grows_with_the_length_and_not_its_square():
    x = foar.white_noise(20, 8192)
    tracemalloc.start()
    assert foar.compare(F, x, window="hann").agrees
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20 * x.nbytes  # a matrix of 8192 by 8192 would take 400 times as much


def test_a_result_is_true_only_if_the_theory_applies_and_the_records_agree():
    f = foar.Filter(0.9)
    x = foar.white_noise(100, 256)
    assert foar.compare(f, x)
    assert not foar.compare(f, x, x)
    with pytest.warns(UserWarning, match="subtract any known offset"):
        assert not foar.compare(f, x + 1, initial=1, window="hann")


def test_transposed_records_are_counted_in_words_with_a_hint():
    f = foar.Filter(0.9)
    x = foar.white_noise(100, 256)
    said = str(foar.compare(f, x.T, f.apply(x, initial=0.0).T))
    assert "256 records of 100 samples" in said and "each row is a record" in said


def test_a_fault_that_too_few_records_cannot_prove_draws_a_caution():
    x = foar.white_noise(4, 64)
    found = foar.compare(foar.Filter(0.9), x, foar.Filter(0.8).apply(x, initial=0.0))
    assert found.agrees and "Try more records" in str(found)
    assert "Caution" not in str(foar.compare(foar.Filter(0.9), x))
