"""What is wrong with a step, said so that its author can mend it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from records.modification import patterns
from records.modification.step import (
    ADDITIONS,
    TEXT_EDITS,
    TRANSFERS,
    WITH_VALUE,
    Condition,
    Place,
    Step,
    Substitution,
    Verb,
)
from records.selector import Selector, SelectorError
from records.translation import gettext as _


class Mistake(NamedTuple):
    """`box` is the name of the editor's input that holds the mistake."""

    box: str
    message: str


def mistakes(step: Step) -> list[Mistake]:
    found = list(_in_place(step.place, ""))
    if step.verb in TRANSFERS:
        found += _in_place(step.target or Place(""), "to_")
    if not found:
        found += _in_text_edit(step) if step.verb in TEXT_EDITS else _in_action(step)
    if not re.fullmatch(r"([0-9a-z ]{2})?", step.indicators):
        found.append(Mistake("indicators", _("Give both indicators, with # for a blank: 4#.")))
    found += _in_text(step.value, "value")
    found += _in_text(step.new_text, "replacement")
    found += _in_text(step.prefix, "prefix")
    if step.substitution:
        found += _in_substitution(step.substitution)
    if step.condition:
        found += _in_condition(step.condition)
    return found


def _in_place(place: Place, prefix: str) -> Iterator[Mistake]:
    if not place.tag:
        yield Mistake(f"{prefix}tag", _("Give a tag, such as 245."))
        return
    try:
        Selector(place.tag)
    except SelectorError as error:
        yield Mistake(f"{prefix}tag", str(error))
        return
    if not re.fullmatch(r"[0-9A-Za-z]?", place.subfield):
        yield Mistake(f"{prefix}subfield", _("A subfield code is one letter or digit."))
    elif place.subfield and place.is_control:
        yield Mistake(f"{prefix}subfield", _("%s has no subfields. Leave this empty.") % place.tag)


def _in_action(step: Step) -> Iterator[Mistake]:
    place = step.place
    sets_value = step.verb in ADDITIONS or (step.verb is Verb.UPDATE and not step.substitution)
    if place.is_leader and (sets_value or step.verb is not Verb.UPDATE):
        yield Mistake("tag", _("To change the leader, choose Set a position."))
    elif step.verb in ADDITIONS and not place.is_definite:
        yield Mistake("tag", _("A new field needs one tag, and %s stands for many.") % place.tag)
    if sets_value and not (place.subfield or place.is_control):
        yield Mistake("subfield", _("Say which subfield of %s takes the value.") % place.tag)
    if sets_value and not step.value.strip():
        yield Mistake("value", _("Give a value. To remove something, choose Delete."))
    if step.value and step.substitution:
        yield Mistake("value", _("Give a value or a pattern to replace, not both."))
    if step.indicators and (place.is_control or place.selector.is_pica):
        yield Mistake("indicators", _("%s has no indicators. Leave this empty.") % place.tag)
    if step.verb in TRANSFERS and step.target:
        yield from _in_transfer(place, step.target)
        if step.prefix and not (place.subfield or place.is_control):
            yield Mistake(
                "prefix", _("Text goes before one value. Give a subfield, or clear this.")
            )
        if step.to_new_field and not step.target.is_definite:
            yield Mistake(
                "to_tag", _("A new field needs one tag, and %s stands for many.") % step.target.tag
            )


def _in_text_edit(step: Step) -> Iterator[Mistake]:
    place = step.place
    if place.is_leader and step.verb is not Verb.SET_POSITION:
        yield Mistake("tag", _("To change the leader, choose Set a position."))
    elif place.is_leader and step.start + len(step.value) > 24:
        yield Mistake("start", _("The leader's positions run from 0 to 23."))
    if not (place.subfield or place.is_control or step.verb is Verb.REPLACE_TEXT):
        yield Mistake("subfield", _("Say which subfield of %s takes the value.") % place.tag)
    if not step.value:
        yield Mistake("value", _("Give the text."))


def _in_transfer(source: Place, target: Place) -> Iterator[Mistake]:
    if source.selector.is_pica != target.selector.is_pica:
        yield Mistake("to_tag", _("One tag is MARC and the other PICA+. Use two of one kind."))
    elif target.is_leader or not (target.is_definite or target.has_tag_of(source)):
        yield Mistake("to_tag", _("Give one field's tag as the target, not %s.") % target.tag)
    from_value = bool(source.subfield) or source.is_control
    if from_value != (bool(target.subfield) or target.is_control):
        box, whole, part = (
            ("to_subfield", target, source) if from_value else ("subfield", source, target)
        )
        message = _("%(part)s is one value and %(whole)s a whole field. Give a subfield here.")
        yield Mistake(box, message % {"part": part, "whole": whole})


def _in_text(text: str, box: str) -> Iterator[Mistake]:
    if "__BRANCHCODE__" in text:
        yield Mistake(
            box, _("Dovetail has no branches to fill in __BRANCHCODE__. Type the library's code.")
        )


def _in_substitution(substitution: Substitution) -> Iterator[Mistake]:
    yield from _in_text(substitution.replacement, "replacement")
    if set(substitution.modifiers) - set("ig"):
        yield Mistake("modifiers", _("Use i to ignore case, g to replace every match, or both."))
    if not substitution.pattern:
        yield Mistake("pattern", _("Give the pattern to replace."))
        return
    box = "pattern"
    try:
        pattern = patterns.compiled(substitution.pattern)
        box = "replacement"
        patterns.check_references(pattern, substitution.replacement)
    except patterns.PatternError as error:
        yield Mistake(box, str(error))


def _in_condition(condition: Condition) -> Iterator[Mistake]:
    yield from _in_place(condition.place, "if_")
    yield from _in_text(condition.value, "if_value")
    if condition.comparison in WITH_VALUE and not condition.value:
        yield Mistake("if_value", _("Give the value to compare with."))
    if condition.is_pattern:
        try:
            patterns.compiled(condition.value)
        except patterns.PatternError as error:
            yield Mistake("if_value", str(error))
