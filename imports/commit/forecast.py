"""What approving a batch would do."""

from collections import Counter
from dataclasses import dataclass
from hashlib import sha256
from typing import NamedTuple

import orjson

from imports.models import Action, Batch
from imports.models.choices import ON_TARGET, OVERLAYS
from imports.models.staged import action_of
from imports.staging.families import Families
from records.merging.review.effects import Effect
from records.tags import tag_label

# The lists of tags that a staged record keeps, and the part of its effects that each sums up.
TAG_COLUMNS = {"lost_tags": "removed", "replaced_tags": "replaced", "left_out_tags": "left_out"}
_STATE = ("position", "digest", "target_id", "target_digest", "unchanged", "choices")


class Tally(NamedTuple):
    """In how many records a tag is affected, with the first such field."""

    tag: str
    label: str
    records: int
    example: Effect | None


@dataclass(frozen=True, slots=True)
class Forecast:
    """`kept` of those `replaced` keep our description. The tallies are commonest first.

    `added_twice` are the positions of those `added` that surely repeat another that is.
    `fingerprint` changes whenever anything that approval would do does.
    """

    added: int
    replaced: int
    kept: int
    unchanged: int
    ignored: int
    waiting: int
    removed: int
    unlinked: int
    added_twice: list[int]
    losses: list[Tally]
    replacements: list[Tally]
    left_out: list[Tally]
    fingerprint: str

    @property
    def imported(self) -> int:
        return self.added + self.replaced

    @property
    def withdrawn(self) -> int:
        return self.removed + self.unlinked


def forecast(batch: Batch) -> Forecast:
    names = (*_STATE, "outcome", "decision", "proposed", *TAG_COLUMNS)
    rows = batch.records.filter(status="").order_by("position").values_list(*names, named=True)
    counts: Counter[str | None] = Counter()
    places: dict[str, dict[str, list[int]]] = {column: {} for column in TAG_COLUMNS}
    fingerprint, changed = sha256(), set()
    for row in rows.iterator(2000):
        action = action_of(row.outcome, row.proposed, row.decision)
        if action in ON_TARGET and row.target_id in changed:
            # It has not been seen against what the earlier record makes of the target.
            action = None
        counts["unchanged" if action in OVERLAYS and row.unchanged else action] += 1
        fingerprint.update(orjson.dumps([action, *(row[: len(_STATE)] if action else ())]))
        if action not in ON_TARGET:
            continue
        if not row.unchanged:
            changed.add(row.target_id)
        for column, found in places.items():
            for tag in getattr(row, column).split():
                found.setdefault(tag, []).append(row.position)
    losses, replacements, left_out = (_tallies(batch, *each) for each in places.items())
    return Forecast(
        added=counts[Action.ADD],
        replaced=counts[Action.REPLACE] + counts[Action.KEEP],
        kept=counts[Action.KEEP],
        unchanged=counts["unchanged"],
        ignored=counts[Action.IGNORE],
        waiting=counts[None],
        removed=counts[Action.REMOVE],
        unlinked=counts[Action.UNLINK],
        added_twice=Families(batch).added_twice(),
        losses=losses,
        replacements=replacements,
        left_out=left_out,
        fingerprint=fingerprint.hexdigest()[:32],
    )


def _tallies(batch: Batch, column: str, places: dict[str, list[int]]) -> list[Tally]:
    firsts = batch.records.filter(position__in={positions[0] for positions in places.values()})
    samples = {row.position: row for row in firsts}
    tallies = []
    for tag, positions in sorted(places.items(), key=lambda each: (-len(each[1]), each[0])):
        sample = samples[positions[0]]
        found = (each for each in getattr(sample.effects, TAG_COLUMNS[column]) if each.tag == tag)
        label = tag_label(sample.record.flavour, sample.record.record_type, tag)
        tallies.append(Tally(tag, label, len(positions), next(found, None)))
    return tallies
