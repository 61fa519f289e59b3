"""What the handbook is made from."""

from machinery import ROOT

#: The chapters, in the report's order, which the numbers in their names do not set. Any other
#: notebook in the folder, such as a copy, is left alone.
CHAPTERS = [
    ROOT / f"notebooks/{name}.ipynb"
    for name in (
        "01-summary",
        "02-card",
        "03-filter",
        "04-properties",
        "07-choosing-alpha",
        "05-examples",
        "06-record-length",
        "08-measuring",
        "09-in-practice",
        "10-citing",
        "11-readings",
        "12-convergence",
        "13-claims",
    )
]

NOTEBOOKS = [f"notebooks/{path.name}" for path in CHAPTERS]

#: What the list of equations calls each one. Any other is listed under its name.
EQUATION_TITLES = {
    "filter": "The filter",
    "unrolled": "The output as a weighted sum",
    "e-folding-time": "E-folding time, and α for it",
    "half-power-frequency": "Half-power frequency (cutoff)",
    "critical-alpha": "The least α that has a cutoff",
    "step-response": "Step response",
    "impulse-response": "Impulse response",
    "transfer-function": "Transfer function",
    "power-response": "Power response",
    "phase-response": "Phase response",
    "zero-phase": "Filtering both ways",
    "both-ways": "Cutoff of filtering both ways",
    "noise": "Variance and autocorrelation",
    "effective-size": "Effective sample size",
    "exact-design": "α for a low-pass cutoff",
    "high-pass": "High-pass filter",
    "high-pass-design": "α for a high-pass cutoff",
    "dead-band": "Dead band of a rounded output",
    "unit-high-pass": "High-pass with full gain",
    "mean-of-ratios": "Power ratios",
    "mean-of-amplitude-ratios": "Amplitude ratios",
    "ratio-of-means": "Ratio of means",
    "discard": "The first sample to keep",
    "unbiased": "Unbiased start",
    "uneven": "Uneven times",
    "finite-record": "End term of a finite record",
    "finite-record-power": "Limit of the ratio of means",
    "finite-record-terms": "The terms of that limit",
    "drift": "Growth of power ratios",
    "amplitude-drift": "Growth of amplitude ratios",
    "cross-spectral": "Cross-spectral estimator",
    "cross-spectral-limit": "Limit of that estimator",
    "windowed-limit": "Ratio of means, with a window",
    "windowed-start": "The terms of that ratio",
    "invert": "Undoing the filter",
}

#: The files that the manifest's ``source_digest`` covers.
SOURCES = [
    "Snakefile",
    "CITATION.cff",
    "foar/**/*.py",
    "workflow/**/*.py",
    "workflow/rules/*.smk",
    "workflow/*.schema.yaml",
    "workflow/template/**/*",
    "notebooks/**/*",
    *NOTEBOOKS,
]
