"""A matching rule as an immutable value, and the text it takes from a record."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

from catalog.indexing.definitions import Definition
from catalog.indexing.kinds import Kind
from matching.comparisons.grade import Grade
from records.description.materials import Material
from records.messages import joined
from records.normalisers import NORMALISERS
from records.record import Record, RecordType
from records.selector import Selector

DEFAULT_THRESHOLD = 1000


class RuleError(ValueError):
    """A rule that cannot be used. The message names the place."""


@dataclass(frozen=True, slots=True)
class Component:
    selector: Selector
    norms: tuple[str, ...] = ()

    def normalise(self, text: str) -> str:
        for name in self.norms:
            text = NORMALISERS[name].apply(text)
        return text

    def first(self, record: Record) -> str:
        """The normalised value of the first repeat that has one."""
        value = self.selector.first(record)
        return value and self.normalise(value)


@dataclass(frozen=True, slots=True)
class Cut:
    """One key on its way: as taken from the record, after the normalisers, and as looked up."""

    taken: str
    normalised: str
    key: str


@dataclass(frozen=True, slots=True)
class Matchpoint:
    """Points for a catalogue record that has one of the incoming record's keys in an index."""

    index: str
    score: int
    components: tuple[Component, ...] = ()
    keys_from: str = ""
    """With no components, the index whose sources give the keys, if it is not `index`."""

    def keys(self, record: Record, index: Definition) -> list[str]:
        if not self.components:
            return index.keys(record)
        return list(dict.fromkeys(cut.key for cut in self.cuts(record, index) if cut.key))

    def cuts(self, record: Record, index: Definition) -> list[Cut]:
        keying = index.keying
        if not self.components:
            return [
                Cut(text, text, keying.key(text, tag, record))
                for source in index.sources[record.flavour]
                for tag, text in source.texts(record, per_subfield=keying.per_subfield)
                if text
            ]
        # The OCLC normaliser leaves bare digits, which only it can vouch for.
        vouched = "OCLC" in self.components[0].norms and index.kind in (Kind.OCLC, Kind.CONTROL)
        cuts = []
        for tag, taken, normalised in self._texts(record, per_subfield=keying.per_subfield):
            text = f"(OCoLC){normalised}" if vouched and normalised.isdigit() else normalised
            cuts.append(
                Cut(taken, normalised, "" if text == "0" else keying.key(text, tag, record))
            )
        return cuts

    def _texts(self, record: Record, *, per_subfield: bool) -> list[tuple[str, str, str]]:
        """Each repeat of the first component, joined to the same repeat of each later one."""
        first, *later = self.components
        fields = first.selector.fields(record)
        if per_subfield and not later and first.selector.is_whole:
            return [
                (tag, part, first.normalise(part))
                for tag, text in fields
                for part in first.selector.parts(tag, text)
            ]
        partners = [(each, each.selector.fields(record)) for each in later]
        texts = []
        for repeat, (tag, text) in enumerate(fields):
            taken = first.selector.value(tag, text)
            if not taken:
                continue
            normalised = first.normalise(taken)
            for component, others in partners if normalised else ():
                if repeat < len(others) and (value := component.selector.value(*others[repeat])):
                    taken += " " + value
                    normalised += " " + component.normalise(value)
            texts.append((tag, taken, normalised))
        return texts


@dataclass(frozen=True, slots=True)
class Check:
    """A veto: text from the incoming record must equal text from the catalogue record."""

    source: tuple[Component, ...]
    target: tuple[Component, ...]
    pass_when_missing: bool = False

    def __str__(self) -> str:
        return str(self.label)

    @property
    def label(self) -> str:
        source, target = (
            joined([component.selector for component in side], " + ")
            for side in (self.source, self.target)
        )
        return source if source == target else joined([source, target], " ↔ ")

    def source_value(self, record: Record) -> str:
        return _joined(self.source, record)

    def target_value(self, record: Record) -> str:
        return _joined(self.target, record)

    def passes(self, source: str, target: str) -> bool:
        return source == target or (self.pass_when_missing and not (source and target))


def _joined(components: tuple[Component, ...], record: Record) -> str:
    return " ".join(value for component in components if (value := component.first(record)))


@dataclass(frozen=True, slots=True)
class Comparison:
    """Points for how far the two records agree on an element.

    A grade in `hold` is a contradiction: the match goes to a person, whatever its total. A grade
    in `excused` counts for nothing when one record is plainly a later version of the other.
    """

    element: str
    same: int = 0
    close: int = 0
    different: int = 0
    missing: int = 0
    hold: frozenset[Grade] = frozenset()
    excused: frozenset[Grade] = frozenset()
    materials: frozenset[Material] = frozenset()
    """It applies if either record is of one of these; with none, always."""

    @property
    def points(self) -> dict[Grade, int]:
        return {grade: getattr(self, grade.value) for grade in Grade}


class Ground(StrEnum):
    """What can identify a match. All but the first need the titles to agree as well."""

    KEY = "key"
    """A matchpoint that is worth the threshold by itself."""
    NAME = "name"
    NUMBER = "number"
    """A lesser matchpoint, or a document, report or publisher's number."""
    SERIES = "series"
    """A series, or the work that both are part of."""
    PUBLISHER = "publisher"
    """Not enough for a common title."""


@dataclass(frozen=True)
class Rule:
    code: str = ""
    description: str = ""
    record_type: RecordType = RecordType.BIBLIO
    threshold: int = DEFAULT_THRESHOLD
    matchpoints: tuple[Matchpoint, ...] = ()
    checks: tuple[Check, ...] = ()
    comparisons: tuple[Comparison, ...] = ()
    review_threshold: int | None = None
    identified_by: frozenset[Ground] = frozenset()
    """If any are given, a match is sure only on one of these grounds."""
    allow_habits: bool = False
    """Whether comparisons pass over what cataloguers merely record differently."""
    find_related: bool = False
    """Whether to name held records that share a link or a number, or that the record cites."""

    @property
    def checks_only(self) -> bool:
        return bool(self.checks) and not self.matchpoints and not self.comparisons

    @property
    def index_names(self) -> list[str]:
        return [
            name for point in self.matchpoints for name in (point.index, point.keys_from) if name
        ]

    @cached_property
    def most_from_comparisons(self) -> int:
        return sum(max(each.points.values()) for each in self.comparisons)

    @cached_property
    def lowest_of_interest(self) -> int:
        """The score from which a candidate either matches or goes to a person."""
        return self.threshold if self.review_threshold is None else self.review_threshold

    @property
    def by_likeness(self) -> bool:
        """Whether comparisons alone can get a candidate that far, so that it needs no key."""
        enough = bool(self.comparisons) and self.most_from_comparisons >= self.lowest_of_interest
        return enough and self.record_type is RecordType.BIBLIO
