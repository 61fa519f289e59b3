"""Every figure, once: this list drives the rules, the captions and the anchors.

A caption must be understood without any other, and must hold for any seed and any settings.
"""

from dataclasses import dataclass

from handbook import memo
from machinery import Config


@dataclass(frozen=True, kw_only=True)
class Figure:
    name: str  # figures/NAME.svg is drawn from results/data/NAME.csv
    label: str  # such as "Figure 5" or "Figure A"
    table: str  # the module of handbook.tables that computes it
    family: str  # the module of handbook.drawing that draws it, as one job
    title: str
    caption: str  # what is plotted and what to see, in Markdown
    alt: str  # for a reader who hears the page
    parameters: str  # the small print under the caption
    heading: str = ""  # drawn above the panels, for conditions that the table does not hold

    @property
    def anchor(self) -> str:
        """For example, figure-5 for the name figure_05, and figure-high-pass for high_pass."""
        short_name = self.name.removeprefix("figure_").lstrip("0")
        return "figure-" + short_name.replace("_", "-")

    @property
    def seeded(self) -> bool:
        return self.table != "formulas"  # the only tables that need no noise


def figures(config: Config) -> dict[str, Figure]:
    """The figures of the handbook for this config, by name."""
    listed = [
        _overview(),
        *_formulas(),
        *_spectra(config),
        *_series(config),
        *_studies(config),
        *_sheets(config),
    ]
    return {figure.name: figure for figure in listed}


def sheet_name(alpha: float, dt: float, **simulation: object) -> str:
    """A name that depends on the sheet's own settings alone, so that a link to it stays good."""
    name = f"sheet_{alpha!r}_dt_{dt!r}".removesuffix(".0")
    for key, value in sorted(simulation.items()):
        name += f"_{key}_{value}".removesuffix(".0")
    return name.replace(".", "p").replace("+", "")


def without_name(entry: Config) -> Config:
    """An entry of ``filters``, with only the settings that its sheet's numbers depend on."""
    return {key: value for key, value in entry.items() if key != "name"}


def _memo_label(name: str) -> str:
    """The label of one of the memo's figures: "Figure 5" for the name "figure_05"."""
    return f"Figure {int(name.removeprefix('figure_'))}"


def _alphas(alphas: tuple[float, ...]) -> str:
    return "α = " + ", ".join(f"{alpha:.2f}" for alpha in alphas)


def _overview() -> Figure:
    return Figure(
        name="overview",
        label="Overview",
        table="experiments",
        family="series",
        title="What the filter does",
        caption="A larger α gives a smoother output, but one that is slower to follow the input.",
        alt="A noisy square pulse and two filtered versions. With alpha 0.9 the output is smooth "
        "and a little late. With alpha 0.98 it is rounded into a slow rise and fall.",
        parameters="A pulse with uniform noise of ±0.35; y₀ = 0",
    )


def _formulas() -> list[Figure]:
    return [
        Figure(
            name="figure_01",
            label="Figure 1",
            table="formulas",
            family="formulas",
            title="A chart for choosing α",
            caption="Find the time or frequency that you want on the left, go across to its curve, "
            "and read α below. The dashed line traces the memo’s example. The e-folding time is "
            "how long the output takes to cover 63% of a step. The half-power frequency is where "
            "the filter passes half of the input’s power, and the half-power period is its "
            "reciprocal. Both begin at the critical α (rings), because a filter with a smaller α "
            "passes more than half at every frequency. The right half of the chart stretches "
            "the range from 0.9 to 0.999.",
            alt="Two charts on a fine grid. The half-power period and the e-folding time rise "
            "without bound as alpha nears 1. The half-power frequency falls from 0.5 at the "
            "critical alpha towards zero. An e-folding time of 5 samples needs an alpha of 0.82.",
            parameters="0 < α ≤ 0.999; ΔT = 1",
        ),
        Figure(
            name="figure_02",
            label="Figure 2",
            table="formulas",
            family="formulas",
            title="Step response",
            caption="The input steps from 0 to 1 at sample k = 1. Dots are the filter’s output, "
            "and lines join the values of the formula. The larger α is, the more slowly the "
            "output rises. Each ring marks the e-folding time τₑ, at which the output has covered "
            "1 − 1/e, or 63%, of the step.",
            alt="Four curves rise from 0 towards 1, more slowly for larger alpha. The filtered "
            "samples lie on the curves. A second panel enlarges the first 12 samples.",
            parameters=f"{_alphas(memo.ALPHAS)}; y₀ = 0",
        ),
        Figure(
            name="figure_03",
            label="Figure 3",
            table="formulas",
            family="formulas",
            title="Impulse response",
            caption="The input is 1 at sample k = 1, and 0 after that. Dots are the filter’s "
            "output, and lines join the values of the formula. With a larger α the response "
            "starts lower and lasts longer. Each ring marks where it has fallen to 1/e, or 37%, "
            "of its first value, which takes one e-folding time τₑ. On the logarithmic scale "
            "each decay is a straight line.",
            alt="Four exponential decays, on a linear and on a logarithmic scale. The response "
            "for a larger alpha starts lower and lasts longer.",
            parameters=f"{_alphas(memo.ALPHAS)}; y₀ = 0",
        ),
        Figure(
            name="figure_04",
            label="Figure 4",
            table="formulas",
            family="formulas",
            title="Power and phase response",
            caption="The upper panel shows the share of a sinusoid’s power that the filter "
            "passes. Each ring marks the half-power frequency, which is lower for a larger α. "
            "The lower panel shows the phase of the output, which is negative because the output "
            "lags the input. It returns to zero at 0.5 cycles per sample, the Nyquist frequency.",
            alt="Power falls from 1 at zero frequency, sooner for larger alpha. Phase dips below "
            "zero, further for larger alpha, and returns to zero at frequency 0.5.",
            parameters=f"{_alphas(memo.ALPHAS)}; ΔT = 1",
        ),
        Figure(
            name="cutoff",
            label="Figure A",
            table="formulas",
            family="formulas",
            title="The cutoff that each recipe gives",
            caption="Each recipe turns a requested cutoff into a filter. The true cutoff is the "
            "frequency at which that filter passes half of the power. Only the exact design "
            "gives what was requested, but the errors of the other recipes shrink as the cutoff "
            "falls. Two curves on the left stop early, because at higher requests those recipes "
            "give a filter that has no half-power frequency.",
            alt="True against requested half-power frequency. The exponential and forward Euler "
            "recipes come out too high, and the backward Euler and bilinear recipes too low.",
            parameters="ΔT = 1",
        ),
        Figure(
            name="high_pass",
            label="Figure B",
            table="formulas",
            family="formulas",
            title="High-pass filters for one requested cutoff",
            caption="Five digital filters imitate an analogue high-pass filter, which passes half "
            "of the power at the requested cutoff (ring). The three lowest curves are equation "
            "(13), with three recipes for α. The recipe for an exact cutoff, equation (13a), goes "
            "through the ring but levels off below 1. The bilinear form stays close to the "
            "analogue curve at all frequencies. Equation (13c) is the bilinear form with its "
            "cutoff made exact.",
            alt="Power responses of five digital high-pass filters and the analogue one, all "
            "rising from zero at zero frequency. The step-invariant form levels off above 1, the "
            "bilinear form at 1, and the other three near 0.75.",
            parameters="Requested cutoff 0.05; ΔT = 1",
        ),
    ]


#: What Figures 5 to 8 and 17 all show. Each caption has it, so that each can be read alone.
_HOW_TO_READ_SPECTRA = (
    "*Above:* the formula (black) and two averages. For *power ratios*, we divide each record’s "
    "output power by its input power, and average. For *amplitude ratios*, we average the square "
    "roots of those ratios, and square the result. *Below:* each average divided by the formula. "
    "A third, the *ratio of means*, divides mean output power by mean input power. Dashed black "
    "lines are the limits for very many records; power ratios have none. At each frequency, the "
    "shaded band holds {bands}. Triangles mark values beyond the scale."
)
#: With more members than this, the tables have no bands for the memo's two averages.
MOST_MEMBERS_WITH_BANDS = 10_000


def _spectra(config: Config) -> list[Figure]:
    same_scales = "Figures 6, 7 and 8 share their scales."
    return [
        _spectrum(
            "figure_05",
            config,
            title="Calculated and observed power response of four filters",
            to_see="The observed power tends to lie above the formula, most of all for the "
            "largest α, because each record is finite. Peaks at 0 and 0.5 cycles per sample are "
            "usual with many records. The last panel has a finer scale.",
        ),
        _spectrum(
            "figure_06",
            config,
            title="Calculated and observed power response from {members} records",
            to_see=f"{same_scales} More records narrow the band of the ratio of means, but "
            "do not bring its limit closer to the formula.",
        ),
        _spectrum(
            "figure_07",
            config,
            title="Calculated and observed power response from {members} records",
            to_see=f"{same_scales} The fewer the records, the more the averages typically "
            "scatter from one frequency to the next.",
        ),
        _spectrum(
            "figure_08",
            config,
            title="Calculated and observed power response from {members} new records",
            to_see="This repeats Figure 5 for one α with other noise. Peaks at 0 and 0.5 cycles "
            "per sample are usual with many records. Any spikes between them are accidents, and "
            f"[move](#claim-spikes-move) when the noise changes. {same_scales}",
        ),
        _spectrum(
            "figure_17",
            config,
            title="Power response after a start away from the mean",
            to_see="Each filter starts at y₀ = 1, though the noise has a mean of 0. On average "
            "this adds power at every frequency. As a multiple of the formula, it adds most for "
            "the largest α. The noise is that of Figure 6.",
        ),
    ]


def _spectrum(name: str, config: Config, *, title: str, to_see: str) -> Figure:
    alphas = memo.SPECTRA[name].alphas
    initial = memo.SPECTRA[name].initial
    members = config["members"][memo.SPECTRA[name].size]
    length = config["record_length"]
    if members <= MOST_MEMBERS_WITH_BANDS:
        bands = "80% of repeats with other noise, or a predicted 95% for the ratio of means"
    else:
        bands = "a predicted 95% of repeats with other noise"
    experiment = f"We filter M = {members:,} records of white noise, each of N = {length} samples."
    one_filter = f", {_alphas(alphas)}" if len(alphas) == 1 else ""
    return Figure(
        name=name,
        label=_memo_label(name),
        table="experiments",
        family="spectra",
        title=title.format(members=f"{members:,}"),
        caption=f"{experiment} {to_see} {_HOW_TO_READ_SPECTRA.format(bands=bands)}",
        alt=f"Calculated and observed power response against frequency, from {members} records "
        f"that start at {initial:g}, for alpha {', '.join(map(str, alphas))}. Power ratios lie "
        "above amplitude ratios, and are usually spikier. Three small panels divide each average "
        "by the formula. In the last, the ratio of means scatters about its predicted limit.",
        parameters=f"{_alphas(alphas)}; M = {members:,}; N = {length}; y₀ = {initial:g}",
        heading=f"Power response from {members:,} records of {length} samples{one_filter}, "
        f"y₀ = {initial:g}",
    )


def _series(config: Config) -> list[Figure]:
    to_see = {
        "figure_09": "The output follows most swings of the input, at a smaller size.",
        "figure_10": "Single samples still show in the output, as corners on its slower swings.",
        "figure_11": "The output is a slow wander with a small ripple on it.",
        "figure_12": "Little of the noise is left, and the output stays near the mean.",
        "figure_13": "The effect of that start falls below 1% of its size in 4 samples.",
        "figure_14": "The effect of that start falls below 1% of its size in 10 samples.",
        "figure_15": "That start adds a downward slide that is not in the input. It takes 44 "
        "samples to fall below 1% of its size.",
        "figure_16": "That start adds a long slide that is not in the input. After 50 samples, "
        "36% of it is still left.",
    }
    listed = []
    for name, (alpha, initial) in memo.SERIES.items():
        start = "at" if initial == 0 else "well above"
        figure = Figure(
            name=name,
            label=_memo_label(name),
            table="experiments",
            family="series",
            title=f"Noise filtered with α = {alpha:.2f}, from y₀ = {initial:g}",
            caption="The input (above) and the output (below) are on the same scale. The filter "
            f"starts from y₀ = {initial:g} (ring), {start} the mean of the noise. {to_see[name]}",
            alt=f"Uniform noise between −1 and 1, and below it the output for alpha {alpha}, "
            f"started at {initial:g}. {to_see[name]}",
            parameters=f"α = {alpha:.2f}; N = {config['record_length']} samples; y₀ = {initial:g}",
        )
        listed.append(figure)
    return listed


def _studies(config: Config) -> list[Figure]:
    length = config["record_length"]
    return [
        Figure(
            name="record_length",
            label="Figure C",
            table="record_length",
            family="studies",
            title="How the bias depends on the length of a record",
            caption="The observed power here is the *ratio of means*: mean output power divided "
            "by mean input power, from M records of white noise. It is divided by the formula, so "
            "1 means no bias. Lines are exact predictions, and dots are simulated, with bars of "
            "two standard errors. After a start at the mean (left), the three filters nearly "
            "share one curve, so the bias depends mostly on how many e-folding times a record "
            "lasts. After a start away from the mean (right, on a logarithmic scale), the bias is "
            "larger, and at the same number of e-folding times it is largest for the largest α.",
            alt="Observed over calculated power approaches 1 as the record grows. After a start "
            "at 0 it comes from below at zero frequency, and from above at the Nyquist frequency. "
            "After a start at 1 it comes from far above.",
            parameters="α = 0.60, 0.90, 0.98; M = 1,000 records; N = 16 to 4,096 samples in each",
        ),
        Figure(
            name="convergence",
            label="Figure D",
            table="convergence",
            family="studies",
            title="What more records do to each average",
            caption="For *power ratios*, we divide each record’s output power by its input power, "
            "and average. For *amplitude ratios*, we average the square roots of those ratios, "
            "and square the result. The *ratio of means* divides mean output power by mean input "
            "power. Marks are measured in repeated experiments, and lines are predicted, with "
            "nothing fitted. *Above:* the error against the formula, with bars of two standard "
            "errors. More records take none of the three to zero. The ratio of means does "
            "approach its own limit, which allows for the finite record. *Below:* the medians of "
            "power ratios (dots) and amplitude ratios (diamonds), divided by the formula, with "
            "bars between the quartiles. The inner frequencies are all but 0 and 0.5 cycles per "
            "sample. The flat line there is the limit for very many records.",
            alt="As the number of records grows, the root-mean-square error of the power ratios "
            "rises, and that of the amplitude ratios changes little. The ratio of means nears its "
            "limit. At zero frequency the power ratios grow about as fast as the number of "
            "records.",
            parameters=f"α = {memo.ALPHA:.2f}; M = 4 to {config['convergence']['largest']:,} "
            f"records; N = {length} samples in each; y₀ = 0",
            heading=f"Records of {length} samples, α = {memo.ALPHA:.2f}, y₀ = 0",
        ),
        Figure(
            name="measuring",
            label="Figure E",
            table="measuring",
            family="studies",
            title="Five ways to measure a power response",
            caption="The *ratio of means* divides mean output power by mean input power. The "
            "estimator H₁ divides the mean cross spectrum by the mean input power, and is squared "
            "here. Each is tried with and without a Hann window, which tapers the ends of a "
            "record. The fifth way repeats each input until the filter has settled. The input is "
            "white noise of zero mean. *Bad start* means y₀ = 1. *Noise* means that noise was "
            "added to the output. *Clean* means neither. *Above:* what each way tends to with "
            "many records (lines) and what our simulation gave (marks), divided by the formula. "
            "*Below:* the error over all frequencies in an experiment with 99 records. Bars are "
            "two standard errors. Of the five ways, the plain ratio of means suffers most from a "
            "bad start.",
            alt="A bad start or noise lifts the plain ratio of means far above the formula. The "
            "cross-spectral estimator stays near the formula, except at the lowest frequencies. "
            "Without noise, a periodic input has no error.",
            parameters="30 experiments of 99 records; N = 128 samples in each record; noise of "
            "standard deviation 0.02",
            heading=f"Five ways to measure a response from records of {memo.LENGTH} samples",
        ),
    ]


def _sheets(config: Config) -> list[Figure]:
    return [
        Figure(
            name=sheet_name(**without_name(entry)),
            label=f"Figure S{number}",
            table="sheets",
            family="sheets",
            title="This filter’s responses, and a check by simulation",
            caption="Lines are formulas, and dots come from filtered data. The last panel filters "
            "records of white noise, and divides the mean output power by the mean input power. "
            "It shows how far that ratio is from its prediction for records of this length. At "
            "each frequency, the band should hold 95% of such experiments.",
            alt=f"Step, power and phase response for alpha {entry['alpha']}, and simulated power "
            "scattered about its prediction.",
            parameters=f"α = {entry['alpha']!r}; ΔT = {entry['dt']:g}; y₀ = 0 for the step",
            heading=f"α = {entry['alpha']:g}, sampled at intervals of ΔT = {entry['dt']:g}",
        )
        for number, entry in enumerate(config["filters"], start=1)
    ]
