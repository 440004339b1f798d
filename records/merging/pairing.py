"""Which field of each of two records is which of their common base, and what becomes of it."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

lazy from rapidfuzz import fuzz

from records.links import address_of
from records.merging.order import best_pairs, place_for, seat_of, sole_place
from records.record import Field, Record

ALIKE = 60
_BY_POSITION = ("006", "007", "008")


class Marked(NamedTuple):
    """A field with a mark, which it shares with the same field of another record."""

    mark: str
    field: Field

    def __bool__(self) -> bool:
        return bool(self.mark)

    @property
    def line(self) -> str:
        return "".join(self.field)


ABSENT = Marked("", Field("", ""))
Side = Mapping[str, Field]
"""A record's fields in order, by their marks."""


class Pair(NamedTuple):
    """One field as each record has it, or ABSENT."""

    base: Marked
    existing: Marked
    incoming: Marked

    def settled(self, *, incoming_wins: bool) -> tuple[Marked, bool]:
        """The field with both sides' changes, and whether they are in dispute."""
        base, existing, incoming = self
        if existing.mark == incoming.mark:
            return incoming if existing == base else existing, False
        if base.mark in (existing.mark, incoming.mark):
            return incoming if existing.mark == base.mark else existing, False
        winner, loser = (incoming, existing) if incoming_wins else (existing, incoming)
        if all(self) and base.field.tag in _BY_POSITION:
            text, clash = by_position(base.field.text, winner.field.text, loser.field.text)
            return Marked(winner.mark, Field(base.field.tag, text)), clash
        return winner, True

    @property
    def tags(self) -> set[str]:
        return {each.field.tag for each in self if each}


def paired(base: Side, existing: Side, incoming: Side, kind: Record, *, loose: bool) -> list[Pair]:
    """Pair every field: by its mark, or else as the likest revision of one that a side has lost.

    A `loose` pairing takes any such field for a revision, so that doubt ends in a dispute.
    """

    def seat(field: Field) -> str:
        return seat_of(field, kind.flavour, record_type)

    def is_sole(field: Field) -> bool:
        return bool(sole_place(kind.flavour, record_type, field.tag))

    def revisions(gone: list[str], come: Side, *, trusted: bool) -> dict[str, str]:
        seats: dict[str, tuple[list[str], list[str]]] = {}
        for n, (marks, side) in enumerate(((gone, base), (come, come))):
            for mark in marks:
                seats.setdefault(seat(side[mark]), ([], []))[n].append(mark)
        ranked = []
        for olds, news in seats.values():
            for old, new in ((old, new) for old in olds for new in news):
                sure = loose or is_sole(base[old]) or (trusted and len(olds) == len(news) == 1)
                if (score := _likeness(base[old], come[new])) >= ALIKE or sure:
                    ranked.append((-score, old, new))
        return best_pairs(ranked)

    record_type = kind.record_type
    common = {m: f for m, f in incoming.items() if m in existing and m not in base}
    lost = [mark for mark in base if mark not in existing and mark not in incoming]
    agreed = revisions(lost, common, trusted=False)
    found, spare = [], []
    for side in (existing, incoming):
        gone = [mark for mark in base if mark not in side and mark not in agreed]
        come = {m: f for m, f in side.items() if m not in base and m not in common}
        revised = agreed | revisions(gone, come, trusted=side is incoming)
        found.append([_at(side, revised.get(mark, mark)) for mark in base])
        used = {*base, *revised.values()}
        spare.append({mark: Marked(mark, f) for mark, f in side.items() if mark not in used})
    pairs = [Pair(Marked(*old), *now) for old, *now in zip(base.items(), *found, strict=True)]
    ours, theirs = spare
    rivals = {seat(f): m for m, f in ours.values() if m not in theirs and is_sole(f)}
    for mark, each in theirs.items():
        own = mark if mark in ours else rivals.pop(seat(each.field), "")
        pairs.append(Pair(ABSENT, ours.pop(own, ABSENT), each))
    return pairs + [Pair(ABSENT, each, ABSENT) for each in ours.values()]


def _at(side: Side, mark: str) -> Marked:
    return Marked(mark, side[mark]) if mark in side else ABSENT


def _likeness(one: Field, other: Field) -> float:
    (words, part), (other_words, other_part) = _gist(one), _gist(other)
    if part or other_part:
        # Addresses are often arbitrary, and the part that a link leads to is not.
        return 100 + fuzz.ratio(one.text, other.text) if part == other_part else 0
    return fuzz.ratio(words, other_words)


@lru_cache(maxsize=4096)
def _gist(field: Field) -> tuple[str, list[str]]:
    """Its words, and for a link the part of the publication that $3 names."""
    return " ".join(field.values("")) or field.text, field.values("3") if address_of(field) else []


def replayed(
    frame: Iterable[Marked], decided: Iterable[tuple[Pair, Sequence[Marked]]], incoming: Side
) -> list[Field]:
    """The existing record's fields, which are the `frame`, with what was decided for each pair."""
    instead: dict[str, list[Marked]] = {}
    arriving: dict[str, Marked] = {}
    for pair, chosen in decided:
        if pair.existing and pair.existing not in chosen:
            instead[pair.existing.mark] = list(filter(None, chosen))
        else:
            arriving |= {each.mark: each for each in chosen if each and each != pair.existing}
    result = [each for own in frame for each in instead.get(own.mark, [own])]
    order = list(incoming)
    for turn, mark in enumerate(order):
        if new := arriving.get(mark):
            # Before whatever follows it in the incoming record, since a first heading is the chief.
            places = {e.mark: n for n, e in enumerate(result) if e.field.tag == new.field.tag}
            at = next((places[later] for later in order[turn + 1 :] if later in places), None)
            tags = [each.field.tag for each in result]
            result.insert(place_for(new.field.tag, tags) if at is None else at, new)
    return [each.field for each in result]


def by_position(base: str, winner: str, loser: str) -> tuple[str, bool]:
    """The text with both sides' changes, and whether they changed one position differently."""
    if not len(base) == len(winner) == len(loser):
        return (loser, False) if winner == base else (winner, loser not in (base, winner))
    columns = list(zip(base, winner, loser, strict=True))
    text = "".join(other if own == old else own for old, own, other in columns)
    return text, any(len(set(column)) == 3 for column in columns)
