"""Finding each record's candidates, with at most three queries for a whole chunk.

Every key is first asked for a few holders only. Keys with more are crowded: if they cannot reach
the threshold by themselves, they are merely tested against the candidates that the selective keys
found. Otherwise they are asked again, for as many holders as `Limits` allows.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from catalog.indexing.keys import Entry, Keys

VERY_FEW = 5
FEW = 20
MOST = 1000


class Purpose(Enum):
    SCORE = auto()
    """A matchpoint's keys."""
    FIND_ALL = auto()
    """Keys that only find candidates for the comparisons, however many."""
    FIND_FEW = auto()
    """The same, but passed over when crowded: they are guesses, and there are others."""


@dataclass(frozen=True, slots=True)
class Limits:
    """How many holders of a key become candidates, which bounds the work for one record.

    A key with more is too common, and only a `sample` of its holders is drawn.
    """

    by_matchpoint: int = MOST
    by_likeness: int = MOST
    sample: int = FEW

    def of(self, purpose: Purpose) -> int:
        return self.by_matchpoint if purpose is Purpose.SCORE else self.by_likeness


FOR_KEYS = Limits()
FOR_COMPARISONS = Limits(by_matchpoint=100, by_likeness=50, sample=VERY_FEW)
"""Comparing two descriptions costs a hundred times as much as adding up a candidate's keys."""


class KeyLookup(NamedTuple):
    """Some keys of one incoming record."""

    index_id: int
    keys: tuple[str, ...]
    score: int
    purpose: Purpose = Purpose.SCORE


@dataclass(slots=True)
class Draw:
    """One record's candidates, each with the key it shares by matchpoint number.

    `unseen` is the most that a record outside `shared` could score, or None if none can score.
    """

    shared: dict[int, dict[int, str]] = field(default_factory=dict)
    unseen: int | None = None


def retrieve(
    table: Keys,
    lookups: Sequence[Sequence[KeyLookup]],
    needed: int,
    before: Sequence[int] | None = None,
    limits: Limits = FOR_KEYS,
) -> list[Draw]:
    """Draw candidates that could earn `needed` points, and near misses where they come cheaply.

    With `before`, record n considers only the ids below `before[n]`.
    """
    bounds: Sequence[int | None] = before or [None] * len(lookups)
    postings = _Postings(table, newest_first=before is None)
    postings.ask({(w.index_id, key) for each in lookups for w in each for key in w.keys}, FEW)

    found = [postings.found(each, bound) for each, bound in zip(lookups, bounds, strict=True)]
    at_first = Limits(FEW, FEW)
    widened = []
    wider: set[Entry] = set()
    for each, held in zip(lookups, found, strict=True):
        crowded = _crowded(each, held, at_first)
        widened.append(bool(crowded) and _worth(each, crowded) >= needed)
        if widened[-1]:
            wider.update((each[n].index_id, key) for n, key in crowded)
    postings.ask(wider, max(limits.by_matchpoint, limits.by_likeness))

    draws = []
    claims: list[tuple[dict[int, str], int, tuple[int, str, int]]] = []
    for each, held, bound, wide in zip(lookups, found, bounds, widened, strict=True):
        lists = postings.found(each, bound) if wide else held
        crowded = _crowded(each, lists, limits if wide else at_first)
        draws.append(draw := _draw(each, lists, crowded, needed, limits.sample))
        claims += [
            (shared, n, (each[n].index_id, key, record_id))
            for n, key in crowded
            if each[n].purpose is Purpose.SCORE
            for record_id, shared in draw.shared.items()
            if n not in shared
        ]
    true = table.confirm({claim for _shared, _n, claim in claims})
    for shared, n, claim in claims:
        if claim in true:
            shared.setdefault(n, claim[1])
    return draws


_Found = list[tuple[int, str, Sequence[int]]]
"""The number of a lookup, one of its keys, and that key's holders, if it has any."""


def _crowded(lookups: Sequence[KeyLookup], found: _Found, limits: Limits) -> list[tuple[int, str]]:
    return [
        (n, key)
        for n, key, ids in found
        if len(ids) > FEW
        and (purpose := lookups[n].purpose) is not Purpose.FIND_FEW
        and len(ids) > limits.of(purpose)
    ]


def _worth(lookups: Sequence[KeyLookup], crowded: list[tuple[int, str]]) -> int:
    return sum(lookups[n].score for n in {n for n, _key in crowded})


def _draw(
    lookups: Sequence[KeyLookup],
    found: _Found,
    crowded: list[tuple[int, str]],
    needed: int,
    sample: int,
) -> Draw:
    draw = Draw(unseen=_worth(lookups, crowded) if crowded else None)
    # Where the key is simply too common, a reviewer still wants a few of its records to see.
    sample = sample if draw.unseen is not None and draw.unseen >= needed else 0
    for n, key, ids in found:
        if len(ids) > VERY_FEW and lookups[n].purpose is Purpose.FIND_FEW:
            continue
        for record_id in ids[:sample] if crowded and (n, key) in crowded else ids:
            draw.shared.setdefault(record_id, {}).setdefault(n, key)
    return draw


class _Postings:
    """The holders of each key so far, with one more than the limit to show there are others."""

    def __init__(self, table: Keys, *, newest_first: bool) -> None:
        self._table = table
        self._newest_first = newest_first
        self._holders: dict[Entry, list[int]] = {}

    def ask(self, entries: set[Entry], limit: int) -> None:
        self._holders |= self._table.holders(entries, limit + 1, newest_first=self._newest_first)

    def found(self, lookups: Sequence[KeyLookup], bound: int | None) -> _Found:
        holders = self._holders
        found: _Found = []
        for n, lookup in enumerate(lookups):
            for key in lookup.keys:
                if (ids := holders.get((lookup.index_id, key))) and (
                    bound is None or ids[0] < bound
                ):
                    found.append((n, key, ids if bound is None else ids[: bisect_left(ids, bound)]))
        return found
