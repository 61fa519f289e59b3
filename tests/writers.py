"""Random tables, and their text as pandas and Python's csv write it. R's are in from_r/."""

import csv
import io
from datetime import datetime, timedelta

import pandas as pd

MEASURED = ["temp", "co2", "level", "wind.speed", "x1"]


def random_table(rng):
    """Its columns by name, and names for its rows. None is a gap, and none is in the first row."""
    rows = rng.choice([3, 5, 12, 60])
    start = datetime(2024, 3, 1, 10, 1)
    step = timedelta(minutes=rng.choice([1, 1440]))
    times = [start + row * step for row in range(rows)]
    others = {
        "when": times,
        "stamp": [str(time) for time in times],
        "kind": [rng.choice(["pier", "mast"]) for _ in times],
        "remark": [rng.choice(["north pier", "ok", "wet, cold", "gate 4; shut"]) for _ in times],
    }
    columns = rng.sample(sorted(others.items()), rng.randint(0, 3))
    for name in rng.sample(MEASURED, rng.randint(1, 3)):
        low, high, places = rng.choice([(1, 9, None), (400, 430, None), (-30, 30, 1), (0, 1, 2)])
        values = [round(rng.uniform(low, high), places) for _ in times]
        if rng.random() < 0.3:
            values[rng.randrange(1, rows)] = None
        columns.insert(rng.choice([len(columns), rng.randint(0, len(columns))]), (name, values))
    numbers = list(range(1, rows + 1))
    row_names = rng.choice([numbers, numbers, [3 + k for k in numbers], [f"r{k}" for k in numbers]])
    return dict(columns), row_names


def by_pandas(rng, columns, row_names):
    between = rng.choice(",;\t| ")
    return pd.DataFrame(columns, index=row_names).to_csv(
        sep=between,
        decimal=rng.choice(".,") if between in ";\t" else ".",
        index=bool(row_names),
        index_label=rng.choice([None, None, "row", False]),
        na_rep="NaN" if between == " " or len(columns) == 1 else "",
        quoting=_quoting(rng),
    )


def by_csv(rng, columns, row_names):
    if row_names:
        columns = {"row": row_names, **columns}
    text = io.StringIO()
    writer = csv.writer(text, delimiter=rng.choice(",;\t| "), quoting=_quoting(rng))
    writer.writerow(columns)
    for row in zip(*columns.values(), strict=True):
        writer.writerow(["NA" if value is None else value for value in row])
    return text.getvalue()


def _quoting(rng):
    return rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC])


def random_case(rng, writer):
    """A file's text, and a measured column's name, number and values."""
    columns, row_names = random_table(rng)
    if rng.random() < 0.4:
        row_names = None
    name = rng.choice([name for name in columns if name in MEASURED])
    number = list(columns).index(name) + 1 + bool(row_names)
    return writer(rng, columns, row_names), name, number, columns[name]
