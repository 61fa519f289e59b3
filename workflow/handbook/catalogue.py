"""Every figure, once: this list drives the rules, the captions and the anchors."""

from dataclasses import dataclass

from handbook import memo
from machinery import Config


@dataclass(frozen=True)
class Figure:
    name: str  # figures/NAME.svg is drawn from results/data/NAME.csv
    label: str
    anchor: str
    table: str  # the module of handbook.tables that computes it
    family: str  # the module of handbook.drawing that draws it, as one job
    title: str
    caption: str  # what to see, in Markdown
    alt: str
    parameters: str
    wide: bool = False  # on a screen, it may be wider than the text

    @property
    def seeded(self) -> bool:
        return self.table != "formulas"  # the only tables that need no noise


def sheet_name(alpha: float, dt: float) -> str:
    """A name that depends on the filter alone, so that a link to its sheet stays good."""
    name = f"sheet_{alpha!r}_dt_{dt!r}".removesuffix(".0")
    return name.replace(".", "p").replace("+", "")


def figures(config: Config) -> dict[str, Figure]:
    """The figures of the handbook for this config, by name."""
    groups = [_OVERVIEW], _formulas(), _spectra(config), _series(config), _studies(config)
    return {figure.name: figure for group in (*groups, _sheets(config)) for figure in group}


def _named(name: str, letter: str = "") -> tuple[str, str, str]:
    key = letter or name.removeprefix("figure_").lstrip("0")
    return name, f"Figure {key}", "figure-" + (name.replace("_", "-") if letter else key)


def _alphas(alphas: tuple[float, ...]) -> str:
    return "α = " + ", ".join(f"{alpha:.2f}" for alpha in alphas)


_OVERVIEW = Figure(
    "overview",
    "Overview",
    "figure-overview",
    "experiments",
    "series",
    "What the filter does",
    "A larger α is smoother, and slower.",
    "A noisy square pulse and two filtered versions. With alpha 0.9 it is smooth and a little "
    "late, and 0.98 rounds it into a slow rise and fall.",
    "A pulse with uniform noise of ±0.35; y₀ = 0",
)


def _formulas() -> list[Figure]:
    four, home = _alphas(memo.ALPHAS), ("formulas", "formulas")
    return [
        Figure(
            *_named("figure_01"),
            *home,
            "Design chart",
            "Read across from the time or frequency that you want, then down to α. The right half "
            "stretches the range near 1. Below the critical α the power never "
            "falls to one half.",
            "Half-power period and e-folding time rise without bound as alpha nears 1, while the "
            "half-power frequency falls from 0.5 at the critical alpha towards zero.",
            "0 < α ≤ 0.999; ΔT = 1",
        ),
        Figure(
            *_named("figure_02"),
            *home,
            "Step response",
            "Dots are a step put through the filter, and lines are the formula. Each ring marks "
            "an e-folding time, where the output has covered 1 − 1/e of the step.",
            "Four curves rise from 0 towards 1, more slowly for larger alpha. The filtered "
            "samples lie on the curves.",
            f"{four}; y₀ = 0",
        ),
        Figure(
            *_named("figure_03"),
            *home,
            "Impulse response",
            "Dots are a unit impulse at k = 1 put through the filter, and lines are the formula. "
            "Rings mark 1/e of the first output, one e-folding time later.",
            "Four exponential decays on a linear and a logarithmic scale. Larger alpha starts "
            "lower and lasts longer.",
            f"{four}; y₀ = 0",
        ),
        Figure(
            *_named("figure_04"),
            *home,
            "Power and phase response",
            "Rings mark the half-power frequencies. The phase is negative because the output "
            "lags, and it returns to zero at the Nyquist frequency.",
            "Power falls from 1 at zero frequency, sooner for larger alpha. Phase dips below "
            "zero, further for larger alpha, and returns to zero at frequency 0.5.",
            f"{four}; ΔT = 1",
            wide=True,
        ),
        Figure(
            *_named("cutoff", "A"),
            *home,
            "The cutoff you get for the cutoff you ask",
            "The recipes draw together as the cutoff falls, but only the exact design keeps to the "
            "diagonal. A curve stops shortly before its filter loses its half-power point.",
            "True against requested half-power frequency. The exponential and forward-Euler "
            "recipes come out too high, backward Euler and bilinear too low.",
            "ΔT = 1",
        ),
        Figure(
            *_named("high_pass", "B"),
            *home,
            "High-pass forms",
            "Each aims at the analogue filter’s cutoff, marked by the ring. The exact design "
            "(13a) meets it, but levels off below 1. Made exact, the bilinear form is (13c).",
            "Power responses of five discrete high-pass filters beside the analogue one, "
            "all rising from zero at zero frequency.",
            "Requested cutoff 0.05; ΔT = 1",
        ),
    ]


def _spectra(config: Config) -> list[Figure]:
    words = {
        "figure_05": (
            "Calculated and observed power response",
            "Top: three averages of the same records. Bottom: each as a multiple of the formula "
            "(dots), with its predicted limit, if it has one (black). At each frequency, the right "
            "band is the predicted 95% range, and the others hold 80% of ensembles with other "
            "noise. Zero frequency and Nyquist may be off the scale.",
        ),
        "figure_06": (
            "A smaller ensemble",
            "As Figure 5, for one α. Beyond about a hundred members, the band of the power ratios "
            "hardly narrows.",
        ),
        "figure_07": ("A very small ensemble", "With few members all three averages are rough."),
        "figure_08": (
            "The large ensemble again",
            "As Figure 5, with other noise. Spikes are accidents, and [move](#claim-spikes-move).",
        ),
        "figure_17": (
            "Power response after a start away from the mean",
            "As Figure 5, with the noise of Figure 6 and y₀ = 1. On average the start adds power "
            "at every frequency: as a multiple of the formula, most for the largest α.",
        ),
    }
    return [
        Figure(
            *_named(name),
            "experiments",
            "spectra",
            *words[name],
            f"Power response against frequency from {config['members'][size]} records, for "
            f"{_alphas(alphas)}. Power ratios lie above amplitude ratios, and are usually "
            "spikier. The ratio of means scatters about its prediction.",
            f"{_alphas(alphas)}; M = {config['members'][size]:,}; "
            f"N = {config['record_length']}; y₀ = {initial:g}",
            wide=True,
        )
        for name, (alphas, size, initial, _) in memo.SPECTRA.items()
    ]


def _series(config: Config) -> list[Figure]:
    captions = [
        "The output follows most swings of the input, at a smaller size.",
        "Single samples still show, as corners on the slower swings.",
        "A slow wander is left, with a small ripple on it.",
        "The output stays near the mean.",
        "The start, marked by the ring, fades within a few samples.",
        "After about ten samples it looks like Figure 10.",
        "The start shows as a slide that is not in the data.",
        "The start takes about 50 samples to fall to 1/e of its size.",
    ]
    return [
        Figure(
            *_named(name),
            "experiments",
            "series",
            f"Noise filtered with α = {alpha:.2f}, from y₀ = {initial:g}",
            caption,
            f"Uniform noise between −1 and 1, and over it the output for alpha {alpha}, "
            f"started at {initial:g}. {caption}",
            f"α = {alpha:.2f}; N = {config['record_length']}; y₀ = {initial:g}",
        )
        for (name, (alpha, initial)), caption in zip(memo.SERIES.items(), captions, strict=True)
    ]


def _studies(config: Config) -> list[Figure]:
    return [
        Figure(
            *_named("record_length", "C"),
            "record_length",
            "studies",
            "Bias against record length",
            "The ratio of means: exact (lines), and simulated with bars of two standard errors. "
            "From the mean, N/τₑ mostly sets the bias. From an offset, a slower filter has more.",
            "Measured over calculated power approaches 1 as the record grows: from below at zero "
            "frequency and from above at Nyquist for a start at 0, and from far above for a "
            "start at 1.",
            "α = 0.60, 0.90, 0.98; M = 1,000; N = 16 to 4,096",
        ),
        Figure(
            *_named("convergence", "D"),
            "convergence",
            "studies",
            "What a larger ensemble does to each estimator",
            "Marks are measured over repeated ensembles, and lines are predicted, with nothing "
            "fitted. Left: root-mean-square error over all frequencies, with bars of two standard "
            "errors. Others: the median multiple of the formula; bars span the quartiles.",
            "As the ensemble grows, the root-mean-square error of the power ratios rises and that "
            "of the amplitude ratios changes little. The ratio of means nears its limit.",
            f"α = 0.90; M = 4 to {config['convergence']['largest']:,}; "
            f"N = {config['record_length']}; y₀ = 0",
            wide=True,
        ),
        Figure(
            *_named("measuring", "E"),
            "measuring",
            "studies",
            "Five ways to measure a response",
            "On the power scale, for white input of zero mean. Top: the exact limit of each "
            "(lines), and all records pooled (marks). Bottom: one ensemble’s root-mean-square "
            "error over all frequencies. Bars are two standard errors.",
            "A bad start or noise lifts the plain ratio of means far above the formula. The "
            "cross-spectral estimator stays near it, except at the lowest frequencies. Without "
            "noise, a periodic input has no error.",
            "Bad start: y₀ = 1; noise: σₙ = 0.02 on the output; 30 ensembles of 99; N = 128",
            wide=True,
        ),
    ]


def _sheets(config: Config) -> list[Figure]:
    return [
        Figure(
            name := sheet_name(entry["alpha"], entry["dt"]),
            f"Figure S{i}",
            "figure-" + name.replace("_", "-"),
            "sheets",
            "sheets",
            "Responses and simulation check",
            "Lines are theory, and dots are filtered data. The last panel shows how far the ratio "
            "of means is from its prediction, with the 95% band.",
            f"Step, power and phase response for alpha {entry['alpha']}, and simulated power "
            "scattered about its prediction.",
            f"α = {entry['alpha']!r}; ΔT = {entry['dt']:g}; y₀ = 0",
        )
        for i, entry in enumerate(config["filters"], start=1)
    ]
