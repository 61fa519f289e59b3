"""What the memo prints, and how its experiments are read."""

from typing import NamedTuple

ALPHAS = (0.3, 0.6, 0.9, 0.98)
ALPHA = 0.9  # the one that Figures 6 to 8 single out, and the convergence study with them
LENGTH = 128  # samples in a record
SIZES = (4, 99, 900)  # members in Figures 7, 6 and 5

#: Table 1 as printed: alpha, e-folding time, half-power frequency, half-power period.
TABLE_1 = (
    ("0.0", "0.0", "N/A", "N/A"),
    ("0.1", "0.434", "N/A", "N/A"),
    ("0.2", "0.621", "0.352", "2.84"),
    ("0.3", "0.831", "0.220", "4.53"),
    ("0.4", "1.09", "0.157", "6.36"),
    ("0.5", "1.44", "0.115", "8.69"),
    ("0.6", "1.96", "0.083", "12.0"),
    ("0.7", "2.80", "0.057", "17.4"),
    ("0.8", "4.48", "0.035", "28.0"),
    ("0.9", "9.49", "0.016", "59.6"),
    ("0.95", "19.5", "0.0082", "122.0"),
    ("0.97", "32.8", "0.0048", "206.0"),
    ("0.98", "49.5", "0.0032", "311.0"),
    ("0.99", "99.5", "0.0016", "625.0"),
    ("1.0", "∞", "0.0", "∞"),
)
TABLE_1_COLUMNS = ("e_folding_time", "half_power_frequency", "half_power_period")

#: The two ways of averaging that memo §4 can mean, and their names in ``foar.Ensemble``.
READINGS = {"power ratios": "mean_of_ratios", "amplitude ratios": "mean_of_amplitude_ratios"}

#: For each error of the convergence study, the fewest members for which its prediction should hold.
PREDICTED_FROM = {
    "mean_of_ratios_error": 99,  # the stable laws are limits, and say nothing of a handful
    "amplitude_error": 900,  # this leaves out the scatter about the limit
    "ratio_of_means_error": 99,  # these two keep only the first term in 1/M
    "limit_error": 99,
}


class Spectrum(NamedTuple):
    """The experiment behind a figure of measured power responses."""

    alphas: tuple[float, ...]
    size: str  # of the ensemble, as a key of the config's `members`
    initial: float  # y[0]
    noise: str  # which records it filters, as a key of FIRST_MEMBER


SPECTRA = {
    "figure_05": Spectrum(ALPHAS, size="large", initial=0.0, noise="large"),
    "figure_06": Spectrum((ALPHA,), size="medium", initial=0.0, noise="medium"),
    "figure_07": Spectrum((ALPHA,), size="small", initial=0.0, noise="small"),
    "figure_08": Spectrum((ALPHA,), size="large", initial=0.0, noise="rerun"),
    # It takes Figure 6's noise, so that the two differ by their start alone.
    "figure_17": Spectrum(ALPHAS, size="medium", initial=1.0, noise="medium"),
}


class Series(NamedTuple):
    """The filter behind a figure of one filtered record. All filter the seed's first record."""

    alpha: float
    initial: float  # y[0]


SERIES = {
    "figure_09": Series(alpha=0.3, initial=0.0),
    "figure_10": Series(alpha=0.6, initial=0.0),
    "figure_11": Series(alpha=0.9, initial=0.0),
    "figure_12": Series(alpha=0.98, initial=0.0),
    "figure_13": Series(alpha=0.3, initial=1.0),
    "figure_14": Series(alpha=0.6, initial=1.0),
    "figure_15": Series(alpha=0.9, initial=1.0),
    "figure_16": Series(alpha=0.98, initial=1.0),
}

#: Each experiment draws from its own stretch of the seed's records, so they are independent.
#: Add a new one at the end: to move another would change its noise, and so its results.
_EXPERIMENTS = (
    "large",
    "medium",
    "small",
    "rerun",
    "convergence",
    "coverage",
    "length",
    "sheet",
    "claim",
    "readings",
    "measuring",
    "scatter",
    "overview",
)
_RECORDS_EACH = 10**12  # more than any config can use

#: The first record of each experiment, for ``first_member`` in ``foar.white_noise``.
FIRST_MEMBER = {name: i * _RECORDS_EACH for i, name in enumerate(_EXPERIMENTS)}
