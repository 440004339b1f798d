"""Finding each record's candidates, with at most three queries for a whole chunk.

Every key is first asked for a few holders only. Keys with more are crowded: if they cannot reach
the threshold by themselves, they are merely tested against the candidates that the selective keys
found. Otherwise they are asked again for up to MOST holders.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

from catalog.keys import Entry, Keys

VERY_FEW = 8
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
class Want:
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
    wants: Sequence[Sequence[Want]],
    needed: int,
    before: Sequence[int] | None = None,
) -> list[Draw]:
    """Draw candidates that could earn `needed` points, and near misses where they come cheaply.

    With `before`, record n considers only the ids below `before[n]`.
    """
    bounds: Sequence[int | None] = before or [None] * len(wants)
    postings = _Postings(table, newest_first=before is None)
    postings.ask({(w.index_id, key) for each in wants for w in each for key in w.keys}, FEW)

    wider: set[Entry] = set()
    widened = []
    for each, bound in zip(wants, bounds, strict=True):
        crowded = postings.crowded(each, bound, FEW)
        widened.append(bool(crowded) and sum(each[n].score for n in crowded) >= needed)
        if widened[-1]:
            wider.update((each[n].index_id, key) for n, keys in crowded.items() for key in keys)
    postings.ask(wider, MOST)

    draws = []
    claims: list[tuple[dict[int, str], int, tuple[int, str, int]]] = []
    for each, bound, wide in zip(wants, bounds, widened, strict=True):
        crowded = postings.crowded(each, bound, MOST if wide else FEW)
        draw = postings.draw(each, bound, crowded, needed)
        draws.append(draw)
        claims += [
            (shared, n, (each[n].index_id, key, record_id))
            for n, keys in crowded.items()
            for record_id, shared in draw.shared.items()
            if n not in shared and each[n].purpose is Purpose.SCORE
            for key in keys
        ]
    true = table.confirm({claim for _shared, _n, claim in claims})
    for shared, n, claim in claims:
        if claim in true:
            shared.setdefault(n, claim[1])
    return draws


class _Postings:
    """The holders of each key so far, with one more than the limit to show there are others."""

    def __init__(self, table: Keys, *, newest_first: bool) -> None:
        self._table = table
        self._newest_first = newest_first
        self._holders: dict[Entry, list[int]] = {}

    def ask(self, entries: set[Entry], limit: int) -> None:
        self._holders |= self._table.holders(entries, limit + 1, newest_first=self._newest_first)

    def of(self, index_id: int, key: str, bound: int | None) -> Sequence[int]:
        ids = self._holders.get((index_id, key), ())
        return ids if bound is None else ids[: bisect_left(ids, bound)]

    def crowded(self, wants: Sequence[Want], bound: int | None, limit: int) -> dict[int, list[str]]:
        crowded: dict[int, list[str]] = {}
        for n, want in enumerate(wants):
            for key in want.keys:
                if (
                    want.purpose is not Purpose.FIND_FEW
                    and len(self.of(want.index_id, key, bound)) > limit
                ):
                    crowded.setdefault(n, []).append(key)
        return crowded

    def draw(
        self, wants: Sequence[Want], bound: int | None, crowded: dict[int, list[str]], needed: int
    ) -> Draw:
        draw = Draw(unseen=sum(wants[n].score for n in crowded) if crowded else None)
        # Where the key is simply too common, a reviewer still wants a few of its records to see.
        sample = FEW if draw.unseen is not None and draw.unseen >= needed else 0
        for n, want in enumerate(wants):
            for key in want.keys:
                ids = self.of(want.index_id, key, bound)
                if want.purpose is Purpose.FIND_FEW and len(ids) > VERY_FEW:
                    continue
                for record_id in ids[:sample] if key in crowded.get(n, ()) else ids:
                    draw.shared.setdefault(record_id, {}).setdefault(n, key)
        return draw
