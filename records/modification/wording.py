"""A step as a sentence."""

from records.modification.step import (
    ADDITIONS,
    Comparison,
    Condition,
    Sense,
    Step,
    Substitution,
    Verb,
)
from records.translation import gettext as _


def in_words(step: Step) -> str:
    clauses = [_action(step)]
    if step.indicators:
        words = (
            _("with indicators %s") if step.verb in ADDITIONS else _("with indicators %s if new")
        )
        clauses.append(words % step.indicators.replace(" ", "#"))
    if step.substitution:
        clauses.append(_substitution(step.substitution))
    if step.prefix:
        clauses.append(_("with “%s” before it") % step.prefix)
    if step.condition:
        own = step.verb not in ADDITIONS and step.condition.place.has_tag_of(step.place)
        clauses.append(_condition(step.condition, own))
    return ", ".join(clauses) + "."


def _action(step: Step) -> str:
    sentence = {
        Verb.ADD: _("Add a new %(place)s “%(value)s”"),
        Verb.UPDATE: _("Set %(place)s to “%(value)s”"),
        Verb.DELETE: _("Delete %(place)s"),
        Verb.COPY: _("Copy %(place)s to %(target)s"),
        Verb.COPY_AND_REPLACE: _("Copy %(place)s over %(target)s"),
        Verb.MOVE: _("Move %(place)s to %(target)s"),
        Verb.ADD_ONCE: _("Add %(place)s “%(value)s” if the record lacks it"),
        Verb.PREFIX: _("Put “%(value)s” before %(place)s where it is not yet"),
        Verb.SUFFIX: _("Put “%(value)s” after %(place)s where it is not yet"),
        Verb.REPLACE_TEXT: _("Replace “%(value)s” with “%(new)s” in %(place)s"),
        Verb.SET_POSITION: _("Write “%(value)s” at position %(start)02d of %(place)s"),
    }[step.verb]
    if step.verb is Verb.REPLACE_TEXT and not step.new_text:
        sentence = _("Remove “%(value)s” from %(place)s")
    if step.verb is Verb.UPDATE and step.substitution:
        sentence = _("Edit %(place)s")
    place = _("the first %s") % step.place if step.first_only else step.place
    target = _("a new %s") % step.target if step.to_new_field else step.target
    texts = {"value": step.value, "new": step.new_text}
    return sentence % {"place": place, "target": target, "start": step.start, **texts}


def _substitution(substitution: Substitution) -> str:
    if substitution.replacement:
        words = _("replacing /%(pattern)s/%(modifiers)s with “%(replacement)s”")
    else:
        words = _("removing /%(pattern)s/%(modifiers)s")
    return words % {
        "pattern": substitution.pattern,
        "modifiers": substitution.modifiers,
        "replacement": substitution.replacement,
    }


def _condition(condition: Condition, own: bool) -> str:
    tests = {
        Comparison.EXISTS: _("%(place)s exists"),
        Comparison.NOT_EXISTS: _("%(place)s does not exist"),
        Comparison.EQUALS: _("%(place)s is “%(value)s”"),
        Comparison.NOT_EQUALS: _("%(place)s is not “%(value)s”"),
    }
    if condition.is_pattern:
        tests[Comparison.EQUALS] = _("%(place)s matches /%(value)s/")
        tests[Comparison.NOT_EQUALS] = _("%(place)s does not match /%(value)s/")
    test = tests[condition.comparison] % {"place": condition.place, "value": condition.value}
    if condition.sense is Sense.IF:
        return (_("in fields where %s") if own else _("if %s")) % test
    return (_("except in fields where %s") if own else _("unless %s")) % test
