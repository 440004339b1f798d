"""The overlay sets a new installation starts with."""

from __future__ import annotations

from imports.overlaying.rules import (
    ANY_TAG,
    OVERWRITE,
    PRESETS,
    PROTECT,
    Condition,
    OverlayRules,
    Preset,
    Rule,
    When,
)
from records.record import Flavour, RecordType

_MARC = (Flavour.MARC21, Flavour.UNIMARC)
_IF_MISSING = PRESETS[Preset.ADD_NEW]
_BOTH = PRESETS[Preset.ADD_AND_APPEND]

KEEP_LOCAL_WORK = OverlayRules(
    "Keep local work",
    (
        Rule("09X", PROTECT),
        Rule("9XX", PROTECT),
        # Only in MARC does $5 name the institution that a field belongs to.
        *(Rule(ANY_TAG, PROTECT, Condition(When.HAS, "5"), flavour) for flavour in _MARC),
        Rule("856", _BOTH),
        *(Rule(tag, PROTECT, None, Flavour.MARC21) for tag in ("59X", "69X")),
        *(Rule(tag, PROTECT, None, Flavour.MARC21, RecordType.AUTHORITY) for tag in ("001", "003")),
        *(Rule(tag, PROTECT, None, Flavour.UNIMARC) for tag in ("001", "X9X")),
        *(Rule(tag, _IF_MISSING, None, Flavour.PICA) for tag in ("001@", "001A", "003@")),
    ),
)
REPLACE_EVERYTHING = OverlayRules("Replace everything", (Rule(ANY_TAG, OVERWRITE),))
ONLY_ADD = OverlayRules("Only add", (Rule(ANY_TAG, _BOTH),))

DESCRIPTIONS = {
    KEEP_LOCAL_WORK: "Takes the incoming description. Keeps local fields, and links from both.",
    REPLACE_EVERYTHING: "Takes the incoming record. Only items and the Koha record number stay.",
    ONLY_ADD: "Keeps every catalogue field, and adds the incoming fields it lacks.",
}


def install_overlay_sets() -> None:
    from catalog.models import Shipped
    from imports.models import OverlayRule, OverlaySet

    sets = OverlaySet.objects
    for shipped, description in DESCRIPTIONS.items():
        if Shipped.claim(f"overlay {shipped.name}") and not sets.filter(name=shipped.name).exists():
            is_default = shipped is KEEP_LOCAL_WORK and not sets.filter(is_default=True).exists()
            made = sets.create(name=shipped.name, description=description, is_default=is_default)
            OverlayRule.objects.bulk_create(OverlayRule.of(made, rule) for rule in shipped.rules)
