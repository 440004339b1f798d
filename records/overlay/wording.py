"""An overlay set in a cataloguer's words."""

from __future__ import annotations

from records.overlay.rules import ANY_TAG, PRESETS, OverlayRules, Rule, Switches, When
from records.record import RecordType
from records.translation import gettext as _


def in_words(rules: OverlayRules) -> list[str]:
    """A sentence for each treatment and kind of record."""
    groups: dict[tuple[str, Switches], list[str]] = {}
    for rule in rules.rules:
        groups.setdefault((_scope(rule), rule.switches), []).append(_fields(rule))
    sentences = [
        f"{_treatment(switches)}{scope}: {', '.join(fields)}."
        for (scope, switches), fields in groups.items()
    ]
    if not any(rule == Rule(ANY_TAG, rule.switches) for rule in rules.rules):
        sentences.append(_("Other fields are overwritten."))
    return sentences


def rule_in_words(rule: Rule) -> str:
    return f"{_treatment(rule.switches)}{_scope(rule)}: {_fields(rule)}"


def _treatment(switches: Switches) -> str:
    for preset, its_switches in PRESETS.items():
        if switches == its_switches:
            return preset.label
    names = (_("add"), _("append"), _("remove"), _("delete"))
    chosen = [name for name, on in zip(names, switches, strict=True) if on]
    return _("Only %(switches)s") % {"switches": ", ".join(chosen)}


def _scope(rule: Rule) -> str:
    types = {RecordType.BIBLIO: _("bibliographic"), RecordType.AUTHORITY: _("authority")}
    parts = [rule.flavour and rule.flavour.label, rule.record_type and types[rule.record_type]]
    kind = " ".join(filter(None, parts))
    return " " + _("in %(kind)s records") % {"kind": kind} if kind else ""


def _fields(rule: Rule) -> str:
    tag = _("any field") if rule.tag == ANY_TAG else rule.tag
    if not (condition := rule.condition):
        return tag
    return {
        When.INDICATOR_1: _("%(tag)s with first indicator %(value)s"),
        When.INDICATOR_2: _("%(tag)s with second indicator %(value)s"),
        When.HAS: _("%(tag)s with $%(code)s"),
        When.EQUALS: _("%(tag)s whose $%(code)s is “%(value)s”"),
        When.CONTAINS: _("%(tag)s whose $%(code)s contains “%(value)s”"),
    }[condition.when] % {"tag": tag, "code": condition.subfield, "value": condition.value or "#"}
