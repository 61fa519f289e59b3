"""What a caption says of its figure's draw of noise, from the rows of draws.csv."""

from handbook import memo
from handbook.report.numbers import number
from handbook.tables import Table


def warning(rows: Table) -> str:
    """Markdown for one figure. It is empty if the draw was ranked, and is a usual one."""
    if not rows["repeats"].any():
        return "With so many records we made no repeats, and cannot say if this draw is typical."
    sentences = []
    for reading, column in memo.READINGS.items():
        (row,) = rows.where(estimator=column).rows()
        if not row["unusual"]:
            continue
        count, direction = min((row["worse"], "more"), (row["better"], "less"))
        how_many = f"only {count:.0f}" if count else "none"
        verb = "err" if count > 1 else "errs"
        sentences.append(
            f"Its {reading} err by {number(row['error'], zeros=True)} dB, against a median of "
            f"{number(row['median_error'], zeros=True)} dB, and {how_many} of "
            f"{row['repeats']:.0f} repeats {verb} {direction}."
        )
    if not sentences:
        return ""
    return " ".join(["**This draw of noise is [unusual](#table-draws).**", *sentences])
