"""From matches between pairs to groups.

Matching is not transitive: a thin record matches two editions that do not match each other. So a
record is a sure member only if it matches the group's other sure members, and a doubtful member
never draws in further records, which keeps chains to one link.
"""

from dataclasses import replace

import orjson
from django.db.models import Count, Max

from catalog.models import CatalogRecord, LibrarySystem
from catalog.writer import storable
from imports.duplicates.identifiers import system_number
from imports.models import Batch, DuplicateGroup, DuplicateMember
from matching.engine import Engine
from matching.engine.evidence import Evidence, Verdict, dump

Doubt = DuplicateMember.Doubt

CROWD = 10
"""A larger group is doubtful."""
LARGEST = 50
"""The records beyond this go on in another group."""


class Grouper:
    """Places records, oldest first. The groups so far are in the database, not in memory."""

    def __init__(self, batch: Batch, engine: Engine) -> None:
        self._batch, self._engine = batch, engine
        self._system = LibrarySystem.current()
        self._last = batch.groups.aggregate(last=Max("number"))["last"] or 0

    def place(self, row: CatalogRecord, evidence: Evidence) -> None:
        if evidence.best is None:
            return
        verdicts = evidence.matches or (evidence.best,)
        ids = [verdict.record_id for verdict in verdicts]
        held = CatalogRecord.objects.in_bulk(ids)
        placed = {
            member.record_id: member
            for member in self._batch.members.filter(record_id__in=ids).select_related("group")
        }
        verdicts = tuple(verdict for verdict in verdicts if verdict.record_id in held)
        if not verdicts:
            return
        best = verdicts[0]
        partner = placed.get(best.record_id)
        if partner and partner.doubt in (Doubt.BORDERLINE, Doubt.CHAIN):
            anchors = (placed.get(verdict.record_id) for verdict in verdicts)
            anchor = next((each for each in anchors if each and not each.doubt), None)
            if anchor and anchor.group_id == partner.group_id:
                partner = anchor
                best = next(each for each in verdicts if each.record_id == anchor.record_id)
            elif self._sure(best) or not self._reaches_first(row, partner.group):
                # The pair is better evidence than the doubt that put the partner where it is.
                partner.delete()
                partner = None
        group = partner.group if partner else self._open()
        members = list(group.members.all()) if partner else [self._add(group, held[best.record_id])]
        doubt = self._doubt(row, best, members)
        inside = {member.record_id for member in members}
        rivals = [each for each in verdicts if each.record_id not in inside and self._sure(each)]
        if len(members) >= LARGEST:
            group, doubt, rivals = self._sequel(group), Doubt.CROWD, []
        elif not doubt and evidence.rivalled:
            doubt = Doubt.RIVAL
        elif not doubt and (evidence.too_common or len(members) >= CROWD):
            doubt = Doubt.CROWD
        self._add(group, row, best, doubt or (Doubt.RIVAL if rivals else ""))
        for rival in rivals[: max(0, LARGEST - len(members) - 1)]:
            if rival.record_id not in placed and not doubt:
                back = self._compare(held[rival.record_id], row)
                self._add(group, held[rival.record_id], back, Doubt.CHAIN)

    def finish(self) -> None:
        """Drop the groups left with one record, and sum up the others."""
        groups = self._batch.groups
        lone = groups.annotate(size=Count("members")).filter(size__lt=2)
        for each in lone:
            each.delete()
        for group in groups.prefetch_related("members").iterator(500):
            members = group.members.all()
            group.score = min((m.evidence["score"] for m in members if m.evidence), default=0)
            group.doubtful = any(member.doubt for member in members)
            group.save(update_fields=["score", "doubtful"])

    def _doubt(self, row: CatalogRecord, best: Verdict, members: list[DuplicateMember]) -> str:
        if not self._sure(best):
            return Doubt.BORDERLINE
        core = [m.record_id for m in members if not m.doubt and m.record_id != best.record_id]
        others = CatalogRecord.objects.in_bulk(core).values()
        return "" if all(self._sure(self._compare(row, each)) for each in others) else Doubt.CHAIN

    def _reaches_first(self, row: CatalogRecord, group: DuplicateGroup) -> bool:
        sure = group.members.filter(doubt="").values("record_id")
        first = CatalogRecord.objects.filter(pk__in=sure).order_by("id").first()
        if first is None:
            return False
        verdict = self._compare(row, first)
        return verdict.score >= self._engine.rule.lowest_of_interest and not verdict.vetoes

    def _compare(self, row: CatalogRecord, other: CatalogRecord) -> Verdict:
        return replace(self._engine.compare(row.record, other.record, row.pk), record_id=other.pk)

    def _sure(self, verdict: Verdict) -> bool:
        return verdict.is_sure(self._engine.rule.threshold)

    def _open(self) -> DuplicateGroup:
        self._last += 1
        return DuplicateGroup.objects.create(batch=self._batch, number=self._last)

    def _sequel(self, full: DuplicateGroup) -> DuplicateGroup:
        sequel = self._batch.groups.filter(number=full.sequel or 0).first()
        if sequel is None or sequel.members.count() >= LARGEST:
            sequel = self._open()
            full.sequel = sequel.number
            full.save(update_fields=["sequel"])
        return sequel

    def _add(
        self,
        group: DuplicateGroup,
        row: CatalogRecord,
        verdict: Verdict | None = None,
        doubt: str = "",
    ) -> DuplicateMember:
        return DuplicateMember.objects.create(
            group=group,
            batch=self._batch,
            record_id=row.pk,
            digest=row.digest,
            control_number=row.control_number,
            system_number=storable(system_number(row.record, self._system)),
            title=row.title,
            doubt=doubt,
            evidence=_storable(orjson.loads(dump(verdict))) if verdict else None,
        )


def _storable(value: object) -> object:
    if isinstance(value, dict):
        return {key: _storable(each) for key, each in value.items()}
    if isinstance(value, tuple):
        return [_storable(each) for each in value]
    return storable(value) if isinstance(value, str) else value
