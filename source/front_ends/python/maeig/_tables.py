"""The tables of a run."""
import csv
from typing import Any

import numpy as np
from numpy.typing import NDArray

Table = dict[str, NDArray[Any]]


def table_of(columns: dict[str, list[Any]]) -> Table:
    return {name: np.array([np.nan if value is None else value for value in column])
            for name, column in columns.items()}


def columns_in_csv(text: str) -> dict[str, list[Any]]:
    """Solutions that were pickled by version 1.1 hold their tables as text."""
    def value_of(cell: str) -> Any:
        if cell in ("", "true", "false"):
            return cell == "true" if cell else None
        return int(cell) if cell.isdigit() else cell if cell[0].isalpha() else float(cell)

    heading, *rows = csv.reader(text.splitlines())
    return {name: [value_of(row[column]) for row in rows] for column, name in enumerate(heading)}
