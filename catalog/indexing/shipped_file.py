"""The indexes that come with Dovetail, as their file has them."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any


def shipped_indexes() -> dict[str, dict[str, dict[str, Any]]]:
    return tomllib.loads(files("catalog").joinpath("shipped_indexes.toml").read_text("utf-8"))


@cache
def index_texts() -> frozenset[str]:
    """The labels and descriptions, which have translations."""
    every = [index for indexes in shipped_indexes().values() for index in indexes.values()]
    return frozenset(each[key] for each in every for key in ("label", "description") if key in each)
