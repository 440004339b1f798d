"""An overlay set in a cataloguer's words."""

from records.merging.rules import ANY_TAG, PRESETS, OverlayRules, Rule, Switches, When
from records.record import RecordType
from records.translation import gettext as _
from records.translation import pgettext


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
    names = (
        pgettext("field rule", "add"),
        pgettext("field rule", "append"),
        pgettext("field rule", "remove"),
        pgettext("field rule", "delete"),
    )
    chosen = [name for name, on in zip(names, switches, strict=True) if on]
    return _("Only %(switches)s") % {"switches": ", ".join(chosen)}


def _scope(rule: Rule) -> str:
    if rule.flavour:
        scope = {
            RecordType.BIBLIO: _("in %(format)s bibliographic records"),
            RecordType.AUTHORITY: _("in %(format)s authority records"),
            None: _("in %(format)s records"),
        }[rule.record_type] % {"format": rule.flavour.label}
    elif rule.record_type is RecordType.BIBLIO:
        scope = _("in bibliographic records")
    else:
        scope = _("in authority records") if rule.record_type else ""
    return scope and f" {scope}"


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
