"""The index entries for some changes, worked out before the catalogue's lock is taken.

They depend only on the records' texts and the indexes. So inside the lock it is enough to compare
digests, and if anything has changed meanwhile the writer derives afresh.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from catalog.indexing.deriving import Derivation, Step, derive
from catalog.indexing.indexes import Indexes

Outline = list[tuple[int, int | None, int | None]]
"""Steps, with digests in place of the records."""


@dataclass(frozen=True, slots=True)
class Prepared:
    """`named` records have their own numbers. `added` ones are numbered from 1."""

    fingerprint: object
    outlines: tuple[Outline, Outline]
    named: Derivation
    added: Derivation

    @classmethod
    def of(cls, indexes: Indexes, named: Sequence[Step], added: Sequence[Step]) -> Prepared:
        outlines = (outline(named), outline(added))
        return cls(indexes.fingerprint, outlines, derive(indexes, named), derive(indexes, added))

    def fits(self, indexes: Indexes, named: Sequence[Step], added: Sequence[Step]) -> bool:
        same = self.fingerprint == indexes.fingerprint
        return same and self.outlines == (outline(named), outline(added))


def outline(steps: Sequence[Step]) -> Outline:
    return [(n, was.digest if was else None, now.digest if now else None) for n, was, now in steps]
