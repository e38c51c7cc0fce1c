"""Turns keywords into the entries of a parameter file."""
import difflib
import json
import os
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ._errors import InputError


class Entry(NamedTuple):
    section: str
    name: str
    default: str
    description: str


_LISTING = json.loads(Path(__file__).with_name("entries.json").read_text())
VERSION: str = _LISTING["version"]
ENTRIES = {row[1].lower().replace(" ", "_").replace("-", "_"): Entry(*row)
           for row in _LISTING["entries"]}

# What a keyword says of another, unless that is given too.
IMPLIED = {"vertices": ("shape", "polytope"), "level_set": ("shape", "level set"),
           "mesh_file": ("shape", "mesh file"), "side_lengths": ("shape", "box"),
           "exponent": ("shape", "superellipsoid"), "right_hand_side": ("problem", "dirichlet"),
           "boundary_values": ("problem", "dirichlet")}


def reference() -> str:
    """For help(). The descriptions name entries as a file does."""
    return "".join(
        f"\n    {keyword} = {entry.default or 'None'}\n"
        + textwrap.fill(entry.description, 92, initial_indent=" " * 8, subsequent_indent=" " * 8)
        for keyword, entry in ENTRIES.items())


def text_of(keyword: str, value: object) -> bytes:
    if value is None:
        return ENTRIES[keyword].default.encode()
    if isinstance(value, (str, bytes, os.PathLike)):
        return os.fsencode(value)
    if isinstance(value, (bool, np.bool_)):
        return b"true" if value else b"false"
    try:
        array = np.asarray(value)
        # A cast alone would drop imaginary parts, and turn None into NaN.
        if array.dtype.kind == "c" or array.ndim > 2:
            raise TypeError
        rows = np.atleast_2d(array if array.dtype.kind != "O" else np.vectorize(float)(array))
        return "; ".join(", ".join(map(repr, row)) for row in rows.astype(float).tolist()).encode()
    except (TypeError, ValueError):
        raise InputError(f"{keyword}: this {type(value).__name__} cannot be read. Give a real "
                         "number, a list of them, a list of points of one length, or a string, "
                         "such as a formula or a path.") from None


def statements(given: Mapping[str, object]) -> list[tuple[str, str, bytes, str]]:
    """The section, the name and the value of each entry, and the keyword that set it."""
    for keyword in given.keys() - ENTRIES.keys():
        nearest, = difflib.get_close_matches(keyword.lower(), ENTRIES, 1, 0)
        raise InputError(f"there is no keyword '{keyword}'. Did you mean '{nearest}'?")
    values = {keyword: (value, keyword) for keyword, value in given.items()}
    for keyword, (other, implied) in IMPLIED.items():
        if given.get(keyword) is not None and given.get(other) is None:
            earlier, origin = values.get(other, (None, ""))
            if earlier not in (None, implied):
                raise InputError(f"{origin} and {keyword} describe different shapes. Give one.")
            values[other] = implied, keyword
    return [(ENTRIES[keyword].section, ENTRIES[keyword].name, text_of(keyword, value), origin)
            for keyword, (value, origin) in values.items()]
