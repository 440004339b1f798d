"""Overlay rules as values, and which of them governs a field."""

import re
from dataclasses import asdict, dataclass, field
from functools import lru_cache
from itertools import chain
from string import ascii_uppercase
from typing import Any, NamedTuple

from records.merging.switches import SetSwitch
from records.record import FIELD_MARK, SUBFIELD_MARK, Flavour, RecordType, subfield_values
from records.roles import ROLES
from records.translation import Labelled, gettext
from records.translation import gettext_noop as _

ANY_TAG = "*"
LONGEST_PATTERN = 60
_MOST_GROUPS = 3
_SIMPLE = re.compile(r"[0-9Xx.]{3}")
_EXACT = re.compile(r"[0-9]{3}[A-Z@]?|[A-Z]{3}")
_RUNAWAY = re.compile(r"\)[*+{]|\{[0-9,]*[0-9]{2}|\(\?[^:!=]")


class OverlayError(ValueError):
    pass


class Switches(NamedTuple):
    """`add` and `delete` apply if one record has the tag, `append` and `remove` if both do."""

    add: bool
    append: bool
    remove: bool
    delete: bool


class Preset(Labelled):
    PROTECT = "protect", _("Protect")
    OVERWRITE = "overwrite", _("Overwrite")
    ADD_NEW = "add_new", _("Add new")
    ADD_AND_APPEND = "add_and_append", _("Add and append")
    PROTECT_FROM_DELETION = "protect_from_deletion", _("Protect from deletion")


PRESETS = {
    Preset.PROTECT: Switches(False, False, False, False),
    Preset.OVERWRITE: Switches(True, True, True, True),
    Preset.ADD_NEW: Switches(True, False, False, False),
    Preset.ADD_AND_APPEND: Switches(True, True, False, False),
    Preset.PROTECT_FROM_DELETION: Switches(True, True, True, False),
}
PROTECT = PRESETS[Preset.PROTECT]
OVERWRITE = PRESETS[Preset.OVERWRITE]


class When(Labelled):
    INDICATOR_1 = "indicator1", _("First indicator is")
    INDICATOR_2 = "indicator2", _("Second indicator is")
    HAS = "has", _("It has the subfield")
    EQUALS = "equals", _("The subfield equals")
    CONTAINS = "contains", _("The subfield contains")


@dataclass(frozen=True, slots=True)
class Condition:
    """Texts are compared without regard to case. A blank indicator is `#`, `_` or nothing."""

    when: When
    subfield: str = ""
    value: str = ""

    def __post_init__(self) -> None:
        if self.on_indicator:
            if not re.fullmatch(r"[0-9a-z#_ ]?", self.value):
                raise OverlayError(gettext("An indicator is one digit, or # for a blank."))
        elif not re.fullmatch(r"[0-9A-Za-z]", self.subfield):
            raise OverlayError(gettext("Give one subfield code for the condition, such as 5."))
        elif self.when != When.HAS and not self.value.strip():
            raise OverlayError(gettext("Give the text to look for in the subfield."))

    @property
    def on_indicator(self) -> bool:
        return self.when in (When.INDICATOR_1, When.INDICATOR_2)

    def holds(self, text: str) -> bool:
        if self.on_indicator:
            head, mark, _rest = text.partition(SUBFIELD_MARK)
            actual = head.ljust(2)[0 if self.when == When.INDICATOR_1 else 1]
            return bool(mark) and actual == (self.value.strip("#_") or " ")
        values = [value.strip().casefold() for value in subfield_values(text, self.subfield)]
        wanted = self.value.strip().casefold()
        if self.when == When.EQUALS:
            return wanted in values
        if self.when == When.CONTAINS:
            return any(wanted in value for value in values)
        return bool(values)


@lru_cache(maxsize=512)
def tag_pattern(tag: str) -> re.Pattern[str]:
    """The tags a rule names.

    A tag is so short that only repeated or numerous groups can make a pattern run away, and those
    are refused, so no timer is needed.
    """
    if tag == ANY_TAG:
        return re.compile(".*")
    if _SIMPLE.fullmatch(tag):
        return re.compile(tag.upper().replace("X", "."))
    if len(tag) > LONGEST_PATTERN or tag.count("(") > _MOST_GROUPS or _RUNAWAY.search(tag):
        message = gettext("“%(tag)s” is too intricate. Use several simple rules, such as 6[0-5]X.")
        raise OverlayError(message % {"tag": tag})
    try:
        pattern = re.compile(tag if _EXACT.fullmatch(tag) else re.sub(r"(?<!\\)[Xx]", ".", tag))
    except re.error:
        pattern = None
    tags = chain(
        (f"{number:03d}" for number in range(1000)),
        (f"{number:03d}{letter}" for number in range(300) for letter in f"@{ascii_uppercase}"),
    )
    if not pattern or not (_EXACT.fullmatch(tag) or any(map(pattern.fullmatch, tags))):
        message = gettext("“%(tag)s” names no tag. Write 650, 59X, 6[0-5]X, or * for all.")
        raise OverlayError(message % {"tag": tag})
    return pattern


@dataclass(frozen=True, slots=True)
class Rule:
    tag: str
    switches: Switches
    condition: Condition | None = None
    flavour: Flavour | None = None
    record_type: RecordType | None = None
    overwrites: bool = field(init=False, repr=False, compare=False)
    protects: bool = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        if self.tag.upper() == "LDR":
            raise OverlayError(gettext("No rule governs the leader. Use “Keep our leader”."))
        if not _SIMPLE.fullmatch(self.tag):
            tag_pattern(self.tag)
        object.__setattr__(self, "overwrites", self.switches == OVERWRITE)
        object.__setattr__(self, "protects", self.switches == PROTECT)

    @property
    def precedence(self) -> tuple[bool, bool, bool]:
        return self.condition is not None, bool(_EXACT.fullmatch(self.tag)), self.tag != ANY_TAG

    def dump(self) -> dict[str, Any]:
        condition = self.condition
        return {
            "tag": self.tag,
            **self.switches._asdict(),
            "condition": condition and asdict(condition) | {"when": condition.when.value},
            "flavour": self.flavour and self.flavour.value,
            "record_type": self.record_type and self.record_type.value,
        }

    @classmethod
    def load(cls, data: dict[str, Any]) -> Rule:
        found = data.get("condition")
        return cls(
            data["tag"],
            Switches(*(bool(data[name]) for name in Switches._fields)),
            Condition(**found | {"when": When(found["when"])}) if found else None,
            Flavour(data["flavour"]) if data.get("flavour") else None,
            RecordType(data["record_type"]) if data.get("record_type") else None,
        )


NO_RULE = Rule(ANY_TAG, OVERWRITE)
HELD = Rule(ANY_TAG, PROTECT)
_KOHA_NUMBER = Rule("999", PROTECT, Condition(When.HAS, "c"))


class Lookup:
    """The rules for one kind of record, remembered tag by tag."""

    def __init__(self, rules: tuple[Rule, ...], flavour: Flavour, record_type: RecordType) -> None:
        self.flavour = flavour
        self.record_type = record_type
        self.tag_width = 4 if flavour is Flavour.PICA else 3
        fitting = [
            rule
            for rule in reversed(rules)
            if rule.flavour in (None, flavour) and rule.record_type in (None, record_type)
        ]
        self._ranked = sorted(fitting, key=lambda rule: rule.precedence, reverse=True)
        if record_type is RecordType.BIBLIO and (item_tag := ROLES[flavour].item):
            self._ranked.insert(0, Rule(item_tag, PROTECT))
        if (flavour, record_type) == (Flavour.MARC21, RecordType.BIBLIO):
            self._ranked.insert(0, _KOHA_NUMBER)
        self._plain: dict[str, Rule] = {}
        self._conditional: dict[str, list[Rule]] = {}
        # A record without these texts cannot meet the condition, so its fields need no asking.
        self._signs = [
            (
                "" if rule.condition.on_indicator else SUBFIELD_MARK + rule.condition.subfield,
                FIELD_MARK + rule.tag if _EXACT.fullmatch(rule.tag) else "",
            )
            for rule in self._ranked
            if rule.condition
        ]

    def _learn(self, tag: str) -> Rule:
        conditional = []
        plain = NO_RULE
        for rule in self._ranked:
            if tag_pattern(rule.tag).fullmatch(tag):
                if rule.condition is None:
                    plain = rule
                    break
                conditional.append(rule)
        self._conditional[tag] = conditional
        self._plain[tag] = plain
        return plain

    def rule(self, tag: str, text: str) -> Rule:
        plain = self._plain.get(tag) or self._learn(tag)
        for rule in self._conditional[tag]:
            if rule.condition and rule.condition.holds(text):
                return rule
        return plain

    def takes_away(self, line: str, *, offered: bool = True) -> bool:
        """Whether this line of ours gives way, if the incoming record has its tag or has not."""
        switches = self.rule(line[: self.tag_width], line[self.tag_width :]).switches
        return switches.remove if offered else switches.delete

    def rules(self, lines: list[str]) -> list[Rule]:
        """The rule for each line, which is a tag and a field's text."""
        width, plain, text = self.tag_width, self._plain, FIELD_MARK + FIELD_MARK.join(lines)
        try:
            found = [plain[line[:width]] for line in lines]
        except KeyError:
            found = [plain.get(line[:width]) or self._learn(line[:width]) for line in lines]
        for subfield, start in self._signs:
            if start in text and subfield in text:
                for place, line in enumerate(lines):
                    if subfield in line and line.startswith(start[1:]):
                        found[place] = self.rule(line[:width], line[width:])
        return found


@dataclass(frozen=True, slots=True)
class OverlayRules:
    """`institutions` are the library's own codes, as they appear in $5."""

    name: str
    rules: tuple[Rule, ...] = ()
    safeguards: frozenset[SetSwitch] = frozenset()
    institutions: tuple[str, ...] = ()
    _lookups: dict[tuple[Flavour, RecordType], Lookup] = field(
        default_factory=dict, init=False, repr=False, compare=False
    )

    def lookup(self, flavour: Flavour, record_type: RecordType) -> Lookup:
        if (flavour, record_type) not in self._lookups:
            self._lookups[flavour, record_type] = Lookup(self.rules, flavour, record_type)
        return self._lookups[flavour, record_type]

    def dump(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "rules": [rule.dump() for rule in self.rules],
            **{each.value: each in self.safeguards for each in SetSwitch},
            "institutions": list(self.institutions),
        }

    @classmethod
    def load(cls, data: dict[str, Any]) -> OverlayRules:
        return cls(
            data["name"],
            tuple(map(Rule.load, data["rules"])),
            frozenset(each for each in SetSwitch if data.get(each.value)),
            tuple(data.get("institutions", ())),
        )


ALL_ON = OverlayRules("", (), frozenset(SetSwitch))
"""For a policy that decides without an overlay set: no rule, and every safeguard."""
# A set remembers which rule governs each tag, so it is worth keeping.
_kept_set = lru_cache(maxsize=32)(OverlayRules)


def derived(origin: OverlayRules, rules: tuple[Rule, ...], *on: SetSwitch) -> OverlayRules:
    """The set with these rules for its own, and these switches on as well."""
    return _kept_set("", rules, origin.safeguards.union(on), origin.institutions)
