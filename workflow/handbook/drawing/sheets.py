"""The figure on each data sheet."""

from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator

from handbook.drawing import canvas, dots, panel
from handbook.drawing.style import BLUE, INK
from handbook.tables import Table


def draw(name: str, table: Table) -> Figure:
    figure, frequency = canvas(4.1), "frequency (cycles per time unit)"
    panels = {
        "step": panel(figure, (0.6, 2.6, 2.4, 1.2), "Step response", "time (in the unit of ΔT)"),
        "power": panel(figure, (3.75, 2.6, 2.4, 1.2), "Power response", frequency, log="xy"),
        "phase": panel(figure, (0.6, 0.55, 2.4, 1.2), "Phase (radians)", frequency, log="x"),
        "simulation": panel(
            figure, (3.75, 0.55, 2.4, 1.2), "Simulated error (%)", frequency, log="x"
        ),
    }
    for kind, rows in table.by("panel").items():
        axes, x = panels[kind], rows["x"]
        values = [rows[name] for name in ("theory", "measured", "band_low", "band_high")]
        if kind == "simulation":
            values = [100 * (v / rows["theory"] - 1) for v in values]
            axes.fill_between(x, values[2], values[3], color=BLUE, alpha=0.2, linewidth=0)
        axes.plot(x, values[0], color=BLUE)
        dots(axes, x, values[1], INK, 2.6)
        axes.xaxis.set_major_locator(MaxNLocator(3) if kind == "step" else LogLocator(numticks=5))
    panels["step"].set(xlim=(0, None), ylim=(0, 1.05), yticks=(0, 0.5, 1))
    panels["step"].xaxis.set_major_formatter("{x:.3g}")
    panels["phase"].set(ylim=(-1.6, 0.05), yticks=(-1.5, -1, -0.5, 0))
    panels["power"].set_ylim(min(panels["power"].get_ylim()[0], 0.08), 1.5)
    panels["power"].yaxis.set_major_locator(LogLocator(numticks=4))
    panels["simulation"].yaxis.set_major_locator(MaxNLocator(4, symmetric=True))
    return figure
