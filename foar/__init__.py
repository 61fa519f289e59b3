"""First-order autoregressive low-pass filters, after Merceret (1983).

    y[k] = alpha * y[k-1] + (1 - alpha) * x[k]

``alpha`` is always the weight of the previous output. Times are in the unit of ``dt``,
frequencies in cycles per that unit, phases in radians. "The memo" is NOAA Technical
Memorandum ERL RFC-9.
"""

from foar._compare import Comparison, compare
from foar._filter import CRITICAL_ALPHA, Filter
from foar._identify import Identification, identify
from foar._recursion import Stream
from foar._simulation import Ensemble, ensemble, white_noise

__version__ = "0.5.0"
__all__ = [
    "CRITICAL_ALPHA",
    "Comparison",
    "Ensemble",
    "Filter",
    "Identification",
    "Stream",
    "compare",
    "ensemble",
    "identify",
    "white_noise",
]
