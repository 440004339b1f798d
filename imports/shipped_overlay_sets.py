"""The overlay sets that come with Dovetail, read from shipped_overlay_sets.toml."""

import json
import tomllib
from dataclasses import dataclass
from hashlib import sha256
from importlib.resources import files
from typing import Any

from records.merging.rules import PRESETS, Condition, OverlayRules, Preset, Rule, When
from records.merging.switches import SetSwitch
from records.messages import Message, if_shipped
from records.record import Flavour, RecordType


@dataclass(frozen=True, slots=True)
class ShippedSet:
    rules: OverlayRules
    description: str
    first_version: str

    @property
    def version(self) -> str:
        return version_of(self.rules, self.description)


def version_of(rules: OverlayRules, description: str) -> str:
    """A digest that any edit changes. Installations store it, so its recipe must stay."""
    content = [description, [rule.dump() for rule in rules.rules], sorted(rules.safeguards)]
    return sha256(json.dumps(content).encode()).hexdigest()[:16]


def _shipped_set(name: str, data: dict[str, Any]) -> ShippedSet:
    rules = tuple(
        Rule(
            tag,
            PRESETS[Preset(entry["preset"])],
            Condition(When.HAS, entry["has"]) if "has" in entry else None,
            Flavour(entry["format"]) if "format" in entry else None,
            RecordType(entry["type"]) if "type" in entry else None,
        )
        for entry in data["rules"]
        for tag in entry["tags"].split()
    )
    value = OverlayRules(name, rules, frozenset(map(SetSwitch, data["safeguards"])))
    return ShippedSet(value, data["description"], data["first_version"])


_TEXT = files("imports").joinpath("shipped_overlay_sets.toml").read_text("utf-8")
SHIPPED_SETS = {name: _shipped_set(name, data) for name, data in tomllib.loads(_TEXT).items()}
KEEP_LOCAL_WORK = SHIPPED_SETS[Message("Keep local work")].rules
REPLACE_EVERYTHING = SHIPPED_SETS[Message("Replace everything")].rules
ONLY_ADD = SHIPPED_SETS[Message("Only add")].rules


def shown(text: str) -> str:
    """A set's name or description in the reader's language, unless the library wrote it."""
    return if_shipped(text, {*SHIPPED_SETS, *(each.description for each in SHIPPED_SETS.values())})
