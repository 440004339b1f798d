"""Rules to and from their JSON shape. Every complaint names the place in the rule."""

import difflib
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import partial
from itertools import count
from typing import Any, NoReturn

from catalog.indexing.indexes import Indexes, UnknownIndex
from matching.comparisons.elements import ELEMENTS, element
from matching.comparisons.grade import Grade
from matching.rules.rule import (
    DEFAULT_THRESHOLD,
    Check,
    Comparison,
    Component,
    Ground,
    Matchpoint,
    Rule,
    RuleError,
)
from records.description.materials import Material
from records.messages import Message, context_message, joined
from records.normalisers import NORMALISERS
from records.record import RecordType
from records.selector import Selector, SelectorError

LARGEST = 1_000_000_000
LONGEST_CODE = 40

_SWITCHES = ("allow_habits", "find_related")
_NORMALISER_NAMES = {name.casefold(): name for name in NORMALISERS}
_RECORD_TYPES = {"auth": RecordType.AUTHORITY} | {each.value: each for each in RecordType}


def dump(rule: Rule) -> dict[str, Any]:
    """What Koha's rules do not have is left out unless it is used."""
    more: dict[str, Any] = {}
    if rule.review_threshold is not None:
        more["review_threshold"] = rule.review_threshold
    if rule.identified_by:
        more["identified_by"] = in_order(Ground, rule.identified_by)
    more |= {name: True for name in _SWITCHES if getattr(rule, name)}
    if rule.comparisons:
        more["comparisons"] = list(map(_dump_comparison, rule.comparisons))
    return {
        "code": rule.code,
        "description": rule.description,
        "record_type": rule.record_type.value,
        "threshold": rule.threshold,
        "matchpoints": [
            {"index": point.index, "score": point.score, **_dump_components(point.components)}
            | ({"keys_from": point.keys_from} if point.keys_from else {})
            for point in rule.matchpoints
        ],
        "matchchecks": [_dump_check(check) for check in rule.checks],
        **more,
    }


def _dump_comparison(comparison: Comparison) -> dict[str, Any]:
    points = {grade.value: points for grade, points in comparison.points.items()}
    lists = {
        "hold": in_order(Grade, comparison.hold),
        "excused": in_order(Grade, comparison.excused),
        "materials": in_order(Material, comparison.materials),
    }
    return {"element": comparison.element, **points, **{n: v for n, v in lists.items() if v}}


def in_order[E: StrEnum](kind: type[E], chosen: Collection[E]) -> list[str]:
    return [each.value for each in kind if each in chosen]


def _dump_check(check: Check) -> dict[str, Any]:
    sides: dict[str, Any] = {
        "source_matchpoint": _dump_components(check.source),
        "target_matchpoint": _dump_components(check.target),
    }
    return sides | {"pass_when_missing": True} if check.pass_when_missing else sides


def _dump_components(components: tuple[Component, ...]) -> dict[str, Any]:
    return {
        "components": [
            {
                "tag": component.selector.tag,
                "subfields": component.selector.subfields,
                "offset": component.selector.offset,
                "length": component.selector.length,
                "norms": list(component.norms),
            }
            for component in components
        ]
    }


_RULE = Message("Rule")


@dataclass(frozen=True, slots=True)
class Node:
    """A JSON object that knows where it is."""

    values: Mapping[str, Any]
    place: str

    @classmethod
    def of(cls, value: object, place: str, known: Collection[str]) -> Node:
        if not isinstance(value, Mapping):
            raise RuleError(
                Message("%(place)s: expected an object in curly brackets.", place=place)
            )
        node = cls(value, place)
        for name in value:
            if name not in known:
                node.refuse(
                    joined(
                        [
                            Message("“%(name)s” means nothing here.", name=name),
                            _suggest(str(name), known),
                        ]
                    )
                )
        return node

    def refuse(self, reason: str) -> NoReturn:
        raise RuleError(joined([self.place, reason], ": "))

    def text(self, name: str, longest: int, default: str | None = None) -> str:
        value = self._get(name, default)
        if not isinstance(value, str) or "\0" in value:
            self.refuse(
                Message(
                    "“%(name)s” must be text in quotes, not %(value)s.",
                    name=name,
                    value=repr(value),
                )
            )
        if len(value) > longest:
            self.refuse(
                Message(
                    "“%(name)s” is longer than %(longest)d characters.", name=name, longest=longest
                )
            )
        return value.strip()

    def number(self, name: str, default: int | None = None, lowest: int = -LARGEST) -> int:
        value = self._get(name, default)
        if isinstance(value, str) and value.strip().removeprefix("-").isdecimal():
            value = int(value[:20])
        if isinstance(value, float) and value.is_integer():
            value = int(value)
        if isinstance(value, bool) or not isinstance(value, int):
            self.refuse(
                Message(
                    "“%(name)s” must be a whole number, not %(value)s.",
                    name=name,
                    value=repr(value),
                )
            )
        if not lowest <= value <= LARGEST:
            self.refuse(
                Message(
                    "“%(name)s” must be between %(lowest)s and %(limit)s.",
                    name=name,
                    lowest=lowest,
                    limit=LARGEST,
                )
            )
        return value

    def flag(self, name: str) -> bool:
        value = self._get(name, default=False)
        if not isinstance(value, bool):
            self.refuse(Message("“%(name)s” must be true or false.", name=name))
        return value

    def each[T](self, name: str, noun: str, read: Callable[[Any, str], T]) -> tuple[T, ...]:
        items = self._get(name, [])
        if not isinstance(items, list | tuple):
            self.refuse(Message("“%(name)s” must be a list in square brackets.", name=name))
        places = (joined([self.place, joined([noun, str(n)])], ", ") for n in count(1))
        return tuple(map(read, items, places, strict=False))

    def choices[E: StrEnum](self, name: str, kind: type[E]) -> frozenset[E]:
        return frozenset(self.each(name, name, partial(_load_choice, kind)))

    def _get(self, name: str, default: object) -> object:
        value = self.values.get(name)
        if value is None and default is None:
            self.refuse(Message("“%(name)s” is missing.", name=name))
        return default if value is None else value


def _suggest(name: str, known: Collection[str]) -> str:
    nearest = difflib.get_close_matches(name, known, n=1)
    return (
        Message("Did you mean “%(nearest)s”?", nearest=nearest[0])
        if nearest
        else Message("Use one of: %(choices)s.", choices=", ".join(known))
    )


def load(value: object, place: str = _RULE) -> Rule:
    if isinstance(value, Mapping) and isinstance(code := value.get("code"), str) and code:
        place = Message("%(rule)s “%(code)s”", rule=place, code=code[:LONGEST_CODE])
    known = ("code", "description", "record_type", "threshold", "matchpoints", "matchchecks")
    more = ("comparisons", "review_threshold", "identified_by", *_SWITCHES, "matcher_id")
    node = Node.of(value, place, (*known, *more))
    record_type = node.text("record_type", 20, RecordType.BIBLIO.value)
    if record_type not in _RECORD_TYPES:
        node.refuse(
            Message(
                "“record_type” must be biblio or authority, not “%(record_type)s”.",
                record_type=record_type,
            )
        )
    threshold = node.number("threshold", DEFAULT_THRESHOLD, lowest=0)
    review_threshold = None
    if node.values.get("review_threshold") is not None:
        review_threshold = node.number("review_threshold", lowest=0)
        if review_threshold > threshold:
            node.refuse(Message("“review_threshold” must not be above “threshold”."))
    return Rule(
        code=node.text("code", LONGEST_CODE, ""),
        description=node.text("description", 255, ""),
        record_type=_RECORD_TYPES[record_type],
        threshold=threshold,
        review_threshold=review_threshold,
        identified_by=node.choices("identified_by", Ground),
        allow_habits=node.flag("allow_habits"),
        find_related=node.flag("find_related"),
        comparisons=node.each("comparisons", Message("comparison"), load_comparison),
        matchpoints=node.each("matchpoints", Message("matchpoint"), load_matchpoint),
        checks=node.each("matchchecks", context_message("part of a rule", "check"), load_check),
    )


def load_grounds(value: object) -> frozenset[Ground]:
    return Node({"identified_by": value}, _RULE).choices("identified_by", Ground)


def load_matchpoint(value: object, place: str) -> Matchpoint:
    node = Node.of(value, place, ("index", "score", "components", "keys_from"))
    return Matchpoint(
        node.text("index", 100),
        node.number("score", lowest=0),
        components := node.each("components", Message("component"), _load_component),
        "" if components else node.text("keys_from", 100, ""),
    )


def load_comparison(value: object, place: str) -> Comparison:
    node = Node.of(value, place, ("element", *Grade, "hold", "excused", "materials"))
    name = node.text("element", 100)
    try:
        element(name)
    except SelectorError:
        node.refuse(
            joined(
                [
                    Message("“%(name)s” is neither an element nor a selector.", name=name),
                    _suggest(name, ELEMENTS),
                ]
            )
        )
    same, close, different, missing = (node.number(grade, 0) for grade in Grade)
    hold, excused = (node.choices(grades, Grade) for grades in ("hold", "excused"))
    materials = node.choices("materials", Material)
    return Comparison(name, same, close, different, missing, hold, excused, materials)


def _load_choice[E: StrEnum](kind: type[E], value: object, place: str) -> E:
    if value not in list(kind):
        shown = {"place": place, "value": str(value)}
        causes: dict[type, str] = {
            Grade: Message("%(place)s: “%(value)s” is not a grade.", **shown),
            Ground: Message("%(place)s: “%(value)s” is not a ground.", **shown),
            Material: Message("%(place)s: “%(value)s” is not a material.", **shown),
        }
        raise RuleError(
            joined([causes[kind], Message("Use one of: %(choices)s.", choices=", ".join(kind))])
        )
    return kind(str(value))


def load_check(value: object, place: str) -> Check:
    node = Node.of(value, place, ("source_matchpoint", "target_matchpoint", "pass_when_missing"))
    sides = []
    for name in ("source", "target"):
        if f"{name}_matchpoint" not in node.values:
            node.refuse(Message("“%(name)s_matchpoint” is missing.", name=name))
        # Koha's dump gives both halves of a check an index and a score, which nothing reads.
        known = ("components", "index", "score")
        side = Node.of(node.values[f"{name}_matchpoint"], joined([place, name], ", "), known)
        components = side.each("components", Message("component"), _load_component)
        if not components:
            side.refuse(Message("it needs at least one component."))
        sides.append(components)
    return Check(sides[0], sides[1], node.flag("pass_when_missing"))


def _load_component(value: object, place: str) -> Component:
    node = Node.of(value, place, ("tag", "subfields", "offset", "length", "norms"))
    codes = "".join(filter(str.isalnum, node.text("subfields", 80, "")))
    try:
        selector = Selector(
            node.text("tag", 20), codes, node.number("offset", 0), node.number("length", 0)
        )
    except SelectorError as error:
        node.refuse(str(error))
    return Component(
        selector, tuple(filter(None, node.each("norms", Message("normaliser"), _load_norm)))
    )


def _load_norm(value: object, place: str) -> str:
    if value in ("", None):
        return ""
    if not isinstance(value, str) or value.casefold() not in _NORMALISER_NAMES:
        raise RuleError(
            joined(
                [
                    Message("%(place)s: “%(value)s” is not known.", place=place, value=value),
                    _suggest(str(value), NORMALISERS),
                ]
            )
        )
    return _NORMALISER_NAMES[value.casefold()]


def check_indexes(rule: Rule, indexes: Indexes) -> None:
    """Refuse a rule that names an index this catalogue does not have."""
    for number, point in enumerate(rule.matchpoints, 1):
        try:
            for name in filter(None, (point.index, point.keys_from)):
                indexes.find(name, rule.record_type)
        except UnknownIndex as error:
            raise RuleError(
                Message(
                    "Rule “%(code)s”, matchpoint %(number)d: %(error)s",
                    code=rule.code,
                    number=number,
                    error=error,
                )
            ) from None
