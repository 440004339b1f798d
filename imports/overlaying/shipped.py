"""The overlay sets that come with Dovetail, read from shipped_overlay_sets.toml."""

from __future__ import annotations

import json
import tomllib
from dataclasses import dataclass
from hashlib import sha256
from importlib.resources import files
from typing import Any

from imports.overlaying.rules import PRESETS, Condition, OverlayRules, Preset, Rule, When
from imports.overlaying.safeguards import Safeguard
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
    value = OverlayRules(name, rules, frozenset(map(Safeguard, data["safeguards"])))
    return ShippedSet(value, data["description"], data["first_version"])


_TEXT = files("imports").joinpath("shipped_overlay_sets.toml").read_text("utf-8")
SHIPPED_SETS = {name: _shipped_set(name, data) for name, data in tomllib.loads(_TEXT).items()}
KEEP_LOCAL_WORK = SHIPPED_SETS["Keep local work"].rules
REPLACE_EVERYTHING = SHIPPED_SETS["Replace everything"].rules
ONLY_ADD = SHIPPED_SETS["Only add"].rules


def install_overlay_sets() -> None:
    """Add the shipped sets that are new here, and replace those that the library never edited."""
    from catalog.models import Shipped
    from imports.models import OverlaySet

    sets = OverlaySet.objects
    for name, shipped in SHIPPED_SETS.items():
        first_time = Shipped.claim(f"overlay {name}")
        held = sets.filter(name=name).first()
        if held is None and first_time:
            default = shipped.rules is KEEP_LOCAL_WORK and not sets.filter(is_default=True).exists()
            OverlaySet(name=name, is_default=default).take(shipped)
        elif held and held.new_version:
            received = held.shipped_version or shipped.first_version
            if held.version in (received, shipped.version):
                held.take(shipped)
