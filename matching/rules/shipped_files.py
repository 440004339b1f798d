"""The rules that come with Dovetail, as their files have them."""

import json
from functools import cache
from importlib.resources import files
from typing import Any

from records.messages import if_shipped

# The second file is written by benchmarks/fitting.py.
_NAMES = ("shipped_rules.json", "shipped_likeness.json")


def dumps() -> list[dict[str, Any]]:
    return [d for name in _NAMES for d in json.loads(files("matching").joinpath(name).read_bytes())]


def shown(description: str) -> str:
    """In the reader's language, unless the library wrote it."""
    return if_shipped(description, _descriptions())


@cache
def _descriptions() -> frozenset[str]:
    return frozenset(each["description"] for each in dumps())
