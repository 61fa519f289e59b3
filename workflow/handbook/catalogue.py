"""Every figure, once: this list drives the rules, the captions and the anchors.

A caption leads with its figure's message, and then gives only what is needed to read that figure.
It links to the definitions of terms, and must hold for any seed and any settings.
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


# Terms that several captions use, as links to the glossary.
_POWER_RATIOS = "[power ratios](#term-power-ratios)"
_AMPLITUDE_RATIOS = "[amplitude ratios](#term-amplitude-ratios)"
_RATIO_OF_MEANS = "[ratio of means](#term-ratio-of-means)"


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
            "and read α below. The dashed line traces the memo’s example. The [half-power "
            "frequency and period](#scales) begin at the critical α (rings), because a filter with "
            "a smaller α passes more than half of the power at every frequency. The right half of "
            "the chart stretches the range from 0.9 to 0.999.",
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
            caption="The larger α is, the more slowly the output rises. The input steps from 0 to "
            "1 at sample k = 1. Dots are the filter’s output, and lines join the values of the "
            "formula. Each ring marks the e-folding time τₑ, at which the output has covered 63% "
            "of the step.",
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
            caption="With a larger α the response starts lower and lasts longer. The input is 1 "
            "at sample k = 1, and 0 after that. Dots are the filter’s output, and lines join the "
            "values of the formula. Each ring marks where it has fallen to 37% of its first value, "
            "which takes one e-folding time τₑ. On the logarithmic scale each decay is a straight "
            "line.",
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
            caption="With a larger α the filter passes less of a sinusoid’s power, and lags more. "
            "Each ring marks the half-power frequency. The phase is negative because the output "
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
            caption="Only the exact design gives the cutoff that was requested, but the errors of "
            "the other recipes shrink as the cutoff falls. The true cutoff is the frequency at "
            "which the filter passes half of the power. Two curves on the left stop early, because "
            "at higher requests those recipes give a filter that has no half-power frequency.",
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
            caption="Of five digital filters, the bilinear form stays closest to the analogue "
            "one, which passes half of the power at the requested cutoff (ring). "
            "[Equation (13c)](#equation-unit-high-pass) is that form with its cutoff made exact. "
            "The three lowest curves are [equation (13)](#equation-high-pass), with three recipes "
            "for α. The recipe for an exact cutoff, [equation (13a)](#equation-high-pass-design), "
            "goes through the ring but levels off below 1.",
            alt="Power responses of five digital high-pass filters and the analogue one, all "
            "rising from zero at zero frequency. The step-invariant form levels off above 1, the "
            "bilinear form at 1, and the other three near 0.75.",
            parameters="Requested cutoff 0.05; ΔT = 1",
        ),
    ]


def _spectra(config: Config) -> list[Figure]:
    same_scales = "Figures 6, 7 and 8 share their scales."
    return [
        _spectrum(
            "figure_05",
            config,
            title="Calculated and observed power response of four filters",
            to_see=f"Both {_POWER_RATIOS} and {_AMPLITUDE_RATIOS} tend to lie above the formula, "
            "most of all for the largest α, because each record is finite and has no window. Peaks "
            "at 0 and 0.5 cycles per sample are usual with many records.",
        ),
        _spectrum(
            "figure_06",
            config,
            title="Calculated and observed power response from {members} records",
            to_see=f"More records narrow the band of the {_RATIO_OF_MEANS}, but do not bring its "
            f"limit closer to the formula. {same_scales}",
        ),
        _spectrum(
            "figure_07",
            config,
            title="Calculated and observed power response from {members} records",
            to_see="The fewer the records, the more the averages typically scatter from one "
            f"frequency to the next. {same_scales}",
        ),
        _spectrum(
            "figure_08",
            config,
            title="Calculated and observed power response from {members} new records",
            to_see="Any [spikes](#term-spike) are accidents, and [move](#claim-spikes-move) when "
            "the noise changes. This repeats Figure 5 for one α with other noise. Peaks at 0 and "
            f"0.5 cycles per sample are usual with many records. {same_scales}",
        ),
        _spectrum(
            "figure_17",
            config,
            title="Power response after a start away from the mean",
            to_see="On average a bad start adds power at every frequency. As a multiple of the "
            "formula, it adds most for the largest α. Each filter starts at y₀ = 1, though the "
            "noise has a mean of 0. The noise is that of Figure 6.",
        ),
    ]


def _spectrum(name: str, config: Config, *, title: str, to_see: str) -> Figure:
    alphas = memo.SPECTRA[name].alphas
    initial = memo.SPECTRA[name].initial
    members = config["members"][memo.SPECTRA[name].size]
    length = config["record_length"]
    one_filter = f", {_alphas(alphas)}" if len(alphas) == 1 else ""
    return Figure(
        name=name,
        label=_memo_label(name),
        table="experiments",
        family="spectra",
        title=title.format(members=f"{members:,}"),
        caption=f"{to_see} See [how to read the panels](#reading-spectra).",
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
        "figure_13": "The effect of a bad start falls below 1% of its size in 4 samples.",
        "figure_14": "The effect of a bad start falls below 1% of its size in 10 samples.",
        "figure_15": "A bad start adds a downward slide that is not in the input. It takes 44 "
        "samples to fall below 1% of its size.",
        "figure_16": "A bad start adds a long slide that is not in the input. After 50 samples, "
        "36% of it is still left.",
    }
    listed = []
    for name, (alpha, initial) in memo.SERIES.items():
        figure = Figure(
            name=name,
            label=_memo_label(name),
            table="experiments",
            family="series",
            title=f"Noise filtered with α = {alpha:.2f}, from y₀ = {initial:g}",
            caption=f"{to_see[name]} Both panels have one scale, and the ring marks the start.",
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
            caption="After a start at the mean (left), the three filters nearly share one curve, "
            "so the bias depends mostly on how many e-folding times a record lasts. After a start "
            "away from it (right, on a logarithmic scale), the bias is larger, and at the same "
            "number of e-folding times it is largest for the largest α. The observed power is the "
            f"{_RATIO_OF_MEANS}, with no window. Lines are exact predictions for any length, and "
            "dots are simulated, with bars of two standard errors.",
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
            caption="More records take none of the three averages to the formula. The "
            f"{_RATIO_OF_MEANS} does approach its own limit, which allows for the finite record. "
            "Marks are measured, and lines are predicted, with nothing fitted. *Above:* bars are "
            "two standard errors. A line is dotted where there are [too few "
            "records](#table-convergence) for it to hold. *Below:* the medians of "
            f"{_POWER_RATIOS} (dots) and {_AMPLITUDE_RATIOS} (diamonds), with bars between the "
            "quartiles. The flat line at the [inner frequencies](#term-inner-frequencies) is the "
            "limit for very many records, which fewer fall short of.",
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
            caption=f"Of the five ways, the plain {_RATIO_OF_MEANS} suffers most from a bad start. "
            "It and the squared [estimator H₁](#term-cross-spectral-estimator) are each tried with "
            "and without a [Hann window](#term-hann-window), on white noise of zero mean. The "
            "fifth way repeats each input until the filter has settled. *Bad start* means y₀ = 1, "
            "*noise* is added to the output, and *clean* means neither. *Above:* what each way "
            "tends to with many records (lines), and what we simulated (marks), in three of the "
            "[eight cases](#claim-measuring-ratio-of-means). *Below:* the error over all "
            "frequencies. Bars are two standard errors. Those below can be too short, since a rare "
            "large error may be missing from the 30 experiments.",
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
            caption="Lines are formulas, and dots come from filtered data. The last panel shows "
            f"how far the {_RATIO_OF_MEANS} of filtered white noise is from its prediction, at a "
            "selection of frequencies. At each, the [band](#term-band) should hold 95% of such "
            "experiments. Only that panel depends on the number and length of the records, their "
            "start and any window, which the sentence under this figure states.",
            alt=f"Step, power and phase response for alpha {entry['alpha']}, and simulated power "
            "scattered about its prediction.",
            parameters=f"α = {entry['alpha']!r}; ΔT = {entry['dt']:g}; y₀ = 0 for the step",
            heading=f"α = {entry['alpha']:g}, sampled at intervals of ΔT = {entry['dt']:g}",
        )
        for number, entry in enumerate(config["filters"], start=1)
    ]
