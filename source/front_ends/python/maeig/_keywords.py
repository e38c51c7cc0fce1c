"""Turns keywords into the entries of a parameter file."""
import difflib
import json
import os
import textwrap
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError
from ._points import masked_in, table_text

Value = bytes | NDArray[np.float64]


class Entry(NamedTuple):
    section: str
    name: str
    default: str
    description: str


_LISTING = json.loads(Path(__file__).with_name("entries.json").read_text())
VERSION: str = _LISTING["version"]
ENTRIES = {row[1].lower().replace(" ", "_").replace("-", "_"): Entry(*row)
           for row in _LISTING["entries"]}

# These imply the problem, unless that is given too.
DIRICHLET_DATA = ("right_hand_side", "boundary_values")


def reference() -> str:
    """For help(). The descriptions name entries as a file does."""
    return "".join(
        f"\n    {keyword} = {entry.default or 'None'}\n"
        + textwrap.fill(entry.description, 92, initial_indent=" " * 8, subsequent_indent=" " * 8)
        for keyword, entry in ENTRIES.items())


def is_function(value: object) -> bool:
    """An expression of SymPy is a formula."""
    return callable(value) and not hasattr(value, "free_symbols")


def value_of(keyword: str, value: object) -> Value:
    """Arrays stay arrays. Anything else is as a file would have it."""
    if value is None:
        return ENTRIES[keyword].default.encode()
    if isinstance(value, (str, bytes, os.PathLike)):
        return os.fsencode(value)
    if isinstance(value, (bool, np.bool_)):
        return b"true" if value else b"false"
    if getattr(value, "free_symbols", None):
        # An expression of SymPy.
        return str(value).encode()
    if keyword == "columns" and isinstance(value, Iterable):
        return ", ".join('"%s"' % str(name).replace('"', '""') for name in value).encode()
    if masked_in(value).any():
        raise InputError(f"{keyword}: some of its numbers are masked. Leave out those points, as "
                         "numpy.ma.compress_rows does, or fill them.")
    try:
        array = np.asarray(value)
        # A cast alone would drop imaginary parts, and turn None into NaN.
        if array.dtype.kind == "c" or array.ndim > 2:
            raise TypeError
        if array.ndim == 0:
            return repr(float(array)).encode()
        rows = np.atleast_2d(array if array.dtype.kind != "O" else np.vectorize(float)(array))
        return np.ascontiguousarray(rows, float)
    except (TypeError, ValueError):
        raise InputError(f"{keyword}: this {type(value).__name__} cannot be read. Give a real "
                         "number, a list of them, a list of points of one length, or a string, "
                         "such as a formula or a path.") from None


def statement(keyword: str, value: object, origin: str) -> tuple[str, str, Value, str, str]:
    """The section, the name and the value of an entry, the keyword that set it, and its form."""
    entry = ENTRIES[keyword]
    if keyword == "support_function" and is_function(value):
        return entry.section, entry.name, b"", origin, "function"
    if keyword in ("vertices", "half_spaces", "sample_points") and (table := table_text(value)):
        return entry.section, entry.name, table, origin, "table"
    bound = value_of(keyword, value)
    return (entry.section, entry.name, bound, origin,
            "unnamed" if value is None else "text" if isinstance(bound, bytes) else "array")


def statements(given: Mapping[str, object]) -> list[tuple[str, str, Value, str, str]]:
    from ._core import way_to_say
    for keyword in given.keys() - ENTRIES.keys():
        if way := way_to_say(keyword):
            for other, entry in ENTRIES.items():
                way = way.replace(f"'{entry.name}'", f"'{other}'")
            raise InputError(f"there is no keyword '{keyword}'. {way}")
        nearest, = difflib.get_close_matches(keyword.lower(), ENTRIES, 1, 0)
        raise InputError(f"there is no keyword '{keyword}'. Did you mean '{nearest}'?")
    return ([statement(keyword, value, keyword) for keyword, value in given.items()]
            + [statement("problem", "dirichlet", keyword) for keyword in DIRICHLET_DATA
               if given.get(keyword) is not None and given.get("problem") is None])
