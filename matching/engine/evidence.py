"""What the engine found, as data that can be stored and shown.

The classes have no slots, because orjson writes such dataclasses several times faster.
"""

from dataclasses import asdict, dataclass
from functools import cache, lru_cache
from typing import Any

import orjson
from django.utils.text import Truncator

from catalog.indexing.shipped_file import index_texts
from matching.comparisons.coded_values import TERMS, Term, worded
from matching.comparisons.elements import ELEMENTS
from matching.comparisons.identity import BY_NAME, BY_NUMBER, BY_PUBLISHER, BY_SERIES
from matching.comparisons.unread_elements import ELEMENTS as QUOTED
from matching.comparisons.version import DOUBTS
from records import messages
from records.messages import Message, all_of, any_of, joined

_OF_TITLE = frozenset({"title", "full-title", "title-wording", "title-numbers"})
# Earlier releases stored a comparison's English label in place of its code.
_BY_LABEL = {each.name: code for code, each in ELEMENTS.items()}
MEMBER_NUMBER = Message("number in the collection")


@dataclass(frozen=True)
class Point:
    """One matchpoint against one candidate. `key` is the key they share, or empty."""

    label: str
    worth: int
    key: str = ""

    @property
    def points(self) -> int:
        return self.worth if self.key else 0


@dataclass(frozen=True)
class Checked:
    """One check against one candidate, with the two values as they were compared."""

    label: str
    source: str
    target: str
    passed: bool


@dataclass(frozen=True)
class Graded:
    """One comparison against one candidate. The values are kept only where they differ.

    `element` is a key of `ELEMENTS`, or a selector. `holds` marks a contradiction, and `excused` a
    difference that a later version may have. `doubts` are keys of `DOUBTS`.
    """

    element: str
    grade: str
    points: int
    holds: bool = False
    source: str = ""
    target: str = ""
    excused: bool = False
    doubts: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        # What is left out here is read from the class, and takes no room in stored evidence.
        own = vars(self)
        for name in ("holds", "source", "target", "excused", "doubts"):
            if not own[name]:
                del own[name]
        if self.element in TERMS:
            own |= {
                side: worded(self.element, own[side])
                for side in ("source", "target")
                if side in own
            }

    @property
    def label(self) -> str:
        return str(ELEMENTS[self.element].name) if self.element in ELEMENTS else self.element

    @property
    def doubts_in_words(self) -> str:
        """The small differences that were weighed together."""
        return joined([DOUBTS[code].words for code in self.doubts if code in DOUBTS], "; ")

    @classmethod
    def load(cls, stored: dict[str, Any]) -> Graded:
        given: dict[str, Any] = stored | {"doubts": tuple(stored.get("doubts", ()))}
        if label := given.pop("label", ""):
            given.setdefault("element", _BY_LABEL.get(label, label))
        return cls(**given)


@dataclass(frozen=True)
class Verdict:
    """Why one candidate did or did not match. Within a file, `record_id` is a position.

    `identity` names what identifies it, or is None if the rule does not ask.
    """

    record_id: int
    control_number: str
    digest: int
    score: int
    points: tuple[Point, ...] = ()
    checks: tuple[Checked, ...] = ()
    grades: tuple[Graded, ...] = ()
    identity: str | None = None

    @property
    def unidentified(self) -> bool:
        return self.identity == ""

    @property
    def doubted(self) -> bool:
        """Whether a person has to decide, whatever the score."""
        return self.unidentified or bool(self.holds)

    def is_sure(self, threshold: int) -> bool:
        return self.score >= threshold and not self.vetoes and not self.doubted

    @property
    def holds(self) -> list[Graded]:
        """The contradictions, the most telling first, as in `differences`."""
        return sorted((each for each in self.grades if each.holds), key=lambda each: each.points)

    @property
    def agreements(self) -> list[Graded]:
        return [each for each in self.grades if each.grade == "same" and not each.holds]

    @property
    def agreed_points(self) -> int:
        return sum(each.points for each in self.agreements)

    @property
    def differences(self) -> list[Graded]:
        """Everything but plain agreement, the most telling first."""
        others = [each for each in self.grades if each.grade != "same" or each.holds]
        return sorted(others, key=lambda each: (not each.holds, each.points))

    @property
    def hits(self) -> list[Point]:
        return [point for point in self.points if point.key]

    @property
    def vetoes(self) -> list[Checked]:
        return [check for check in self.checks if not check.passed]

    @property
    def common_ground(self) -> str:
        """What the two records share: "ISBN and title"."""
        agreed = sorted(self.agreements, key=lambda each: -each.points)
        # Several comparisons of the title are one point to a reader.
        alike = dict.fromkeys(
            ELEMENTS["title"].name if e.element in _OF_TITLE else e.label for e in agreed
        )
        shared = [hit.label for hit in self.hits] + list(alike)[:4]
        return all_of(
            dict.fromkeys(shared or [check.label for check in self.checks if check.passed])
        )

    @property
    def objection(self) -> str:
        """The label of what tells most against the candidate, if anything does."""
        against = [*self.vetoes, *(e for e in self.differences if e.holds or e.points < 0)]
        return against[0].label if against else ""  # type: ignore[attr-defined]

    def sentence(self) -> str:
        """What keeps the candidate from being a sure match."""
        keys, check = self.common_ground, self.objection
        if self.identity is not None and self.holds and not self.vetoes:
            first = self.holds[0]
            if first.doubts:
                return Message(
                    "A record has the same %(keys)s, but may be another version: %(doubts)s.",
                    keys=keys,
                    doubts=first.doubts_in_words,
                )
            if first.source and first.target:
                return Message(
                    "A record has the same %(keys)s, but its %(check)s differs: ours has "
                    "“%(ours)s” and this one “%(theirs)s”.",
                    keys=keys,
                    check=check,
                    ours=brief(first.target),
                    theirs=brief(first.source),
                )
            if first.element in QUOTED and first.target:
                return Message(
                    "A record has the same %(keys)s, but only ours says “%(text)s”.",
                    keys=keys,
                    text=brief(first.target),
                )
            if first.element in QUOTED and first.source:
                return Message(
                    "A record has the same %(keys)s, but only this one says “%(text)s”.",
                    keys=keys,
                    text=brief(first.source),
                )
        if self.unidentified and not self.holds and not self.vetoes:
            return Message(
                "A record has the same %(keys)s, which is too little to identify it.", keys=keys
            )
        if self.objection:
            return Message(
                "A record has the same %(keys)s, but its %(check)s differs.", keys=keys, check=check
            )
        return Message("The nearest record shares only its %(keys)s.", keys=keys)

    @classmethod
    def load(cls, stored: dict[str, Any]) -> Verdict:
        parts: dict[str, Any] = {
            "points": tuple(Point(**_labelled(point)) for point in stored["points"]),
            "checks": tuple(Checked(**_labelled(check)) for check in stored["checks"]),
            "grades": tuple(map(Graded.load, stored.get("grades", ()))),
            "identity": (identity := stored.get("identity")) and _label(identity),
        }
        return cls(**stored | parts)

    def report(self) -> dict[str, Any]:
        """As JSON reports have it, with every key of every comparison."""
        return asdict(self) | {"grades": [{"label": e.label, **asdict(e)} for e in self.grades]}


@dataclass(frozen=True)
class Sought:
    """The keys that the incoming record gave for one matchpoint."""

    label: str
    keys: tuple[str, ...]


@dataclass(frozen=True)
class Related:
    """A held record that is no match, but bears on the incoming one. `why` is a message."""

    record_id: int
    control_number: str
    why: str


@dataclass(frozen=True)
class Evidence:
    """One record's result. Candidates are best first: by score, then newest.

    `too_common` means that candidates which were not scored could be as good as the best here.
    `borderline` means that the best candidate is for a person to decide on.
    `same_link` means that this candidate has the record's link.
    `rivalled` means that two matches are sure, but are not the same publication as each other.
    """

    sought: tuple[Sought, ...] = ()
    matches: tuple[Verdict, ...] = ()
    near_misses: tuple[Verdict, ...] = ()
    too_common: bool = False
    borderline: bool = False
    related: tuple[Related, ...] = ()
    same_link: bool = False
    rivalled: bool = False

    @property
    def best(self) -> Verdict | None:
        """The candidate that a reviewer should see first, if any is in question."""
        return self.candidates[0] if self.matches or self.borderline else None

    @property
    def tied(self) -> bool:
        level = len(self.matches) > 1 and self.matches[0].score == self.matches[1].score
        return level or self.rivalled

    @property
    def sure(self) -> bool:
        """Whether the first match needs no person."""
        return bool(self.matches) and not (self.borderline or self.tied or self.too_common)

    @property
    def candidates(self) -> tuple[Verdict, ...]:
        return self.matches + self.near_misses

    def sentence(self) -> str:
        """Why the record matched, or why it did not."""
        if self.matches and not self.borderline:
            return Message("Same %(keys)s.", keys=self.matches[0].common_ground)
        if self.same_link and self.matches:
            return joined([self.matches[0].sentence(), Message("It has the same link.")])
        if self.related and (self.same_link or not self.borderline):
            return self.related[0].why
        if self.candidates and self.candidates[0].common_ground:
            return self.candidates[0].sentence()
        if given := [each.label for each in self.sought if each.keys]:
            return Message(
                "No catalogue record matches on %(keys)s.", keys=any_of(dict.fromkeys(given))
            )
        if self.sought:
            wanted = any_of(dict.fromkeys(each.label for each in self.sought))
            return Message("The record has no %(keys)s to match on.", keys=wanted)
        return Message("No catalogue record passes the checks.")

    @classmethod
    def load(cls, stored: dict[str, Any]) -> Evidence:
        return cls(
            tuple(
                Sought(_label(each["label"]), tuple(each["keys"]))
                for each in stored.get("sought", ())
            ),
            tuple(map(Verdict.load, stored.get("matches", ()))),
            tuple(map(Verdict.load, stored.get("near_misses", ()))),
            stored.get("too_common", False),
            stored.get("borderline", False),
            tuple(
                Related(**each | {"why": messages.load(each["why"])})
                for each in stored.get("related", ())
            ),
            stored.get("same_link", False),
            stored.get("rivalled", False),
        )


def dump(found: Evidence | Verdict) -> str:
    """As JSON, in which a message is its code and values."""
    return orjson.dumps(found, default=_stored, option=orjson.OPT_PASSTHROUGH_SUBCLASS).decode()


def _stored(text: str) -> str:
    return text.stored if isinstance(text, Message) else text[:]


@lru_cache(maxsize=1000)
def _label(stored: str) -> str:
    """An earlier release's is in English, and can be translated if it is one of Dovetail's."""
    label = messages.load(stored)
    return Message(label) if type(label) is str and label in _own_labels() else label


def _labelled(stored: dict[str, Any]) -> dict[str, Any]:
    return stored | {"label": _label(stored["label"])}


@cache
def _own_labels() -> set[str]:
    return {*index_texts(), MEMBER_NUMBER, BY_NAME, BY_NUMBER, BY_PUBLISHER, BY_SERIES}


def brief(value: str) -> str:
    """A compared value, short enough for a sentence."""
    return value if isinstance(value, Term) else Truncator(value.rstrip(" /:;,=.")).chars(60)
