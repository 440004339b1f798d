"""Which of our records each of the system's is: by number, by our mark, or by a sure match."""

from collections.abc import Sequence
from dataclasses import replace

from django.db.models import Q

from catalog.indexing import reindexing
from catalog.models import CatalogRecord, LibrarySystem, SystemRecord
from catalog.system.models import ABSENT
from ils.models import SentVersion
from ils.refresh.arrival import Arrival
from matching.engine import Engine, IndexNotReady
from matching.engine.evidence import Evidence, Point, Sought, Verdict
from matching.rules.rule import Rule, RuleError
from matching.rules.shipped import default_rule
from records.messages import Message
from records.record import Record, RecordType
from records.system import substance
from records.system.marks import marked_id

POINTS = 1000


class Identifier:
    """`links` holds each arrival's record. `likely` has the doubtful twins of the others.

    A record whose number has lapsed is looked for like one that has none.
    """

    def __init__(self, arrivals: Sequence[Arrival], system: LibrarySystem, *, match: bool) -> None:
        self._arrivals, self._system = arrivals, system
        kinds = {each.record_type.value for each in arrivals}
        numbers = {each.number for each in arrivals}
        named = SystemRecord.objects.filter(record_type__in=kinds, number__in=numbers)
        known = {(link.record_type, link.number): link for link in named}
        self.links: list[SystemRecord | None] = [known.get(each.key) for each in arrivals]
        lapsed = Q(pk__in=SentVersion.loaded_removals().values("record_id"))
        self._unnumbered = SystemRecord.objects.filter(Q(number=None) | lapsed)
        self.verdicts: dict[int, Verdict] = {}
        self.likely: dict[int, Verdict] = {}
        self._marked_twice: dict[int, int] = {}
        self._by_mark()
        if match:
            for record_type in RecordType:
                self._by_match(record_type)
        # The deletion of a lapsed number says nothing of the record that now has a new one.
        held = self._held()
        for place, link in enumerate(self.links):
            if link and link.pk in held and not arrivals[place].record:
                self.links[place] = None

    def _held(self) -> set[int]:
        """Our ids for the records that the system is so far known to have."""
        pairs = zip(self._arrivals, self.links, strict=True)
        return {link.pk for each, link in pairs if link and each.record}

    def _strangers(self) -> dict[int, Record]:
        places = enumerate(zip(self._arrivals, self.links, strict=True))
        return {n: each.record for n, (each, link) in places if each.record and not link}

    def _by_mark(self) -> None:
        claims = {
            place: self._arrivals[place].record_id or marked_id(record, self._system.token)
            for place, record in self._strangers().items()
        }
        free = self._unnumbered.in_bulk(set(filter(None, claims.values())) - self._held())
        for place, record_id in claims.items():
            link = free.get(record_id)
            if link and link.record_type == self._arrivals[place].record_type:
                self.links[place] = free.pop(record_id)
            elif record_id:
                self._marked_twice[place] = record_id

    def _by_match(self, record_type: RecordType) -> None:
        strangers = {n: r for n, r in self._strangers().items() if r.record_type is record_type}
        unnumbered = self._unnumbered.filter(record_type=record_type, clash="").exclude(ours=ABSENT)
        if not strangers or not unnumbered.exists():
            return
        rule, found = _match(list(strangers.values()), record_type)
        candidates = {verdict.record_id for each in found for verdict in each.candidates}
        free = unnumbered.in_bulk(candidates - self._held())
        for (place, record), evidence in zip(strangers.items(), found, strict=True):
            open_ones = [each for each in evidence.candidates if each.record_id in free]
            sure = [each for each in open_ones if each.is_sure(rule.threshold)]
            if len(sure) != 1 or evidence.too_common:
                sure = self._copies(record, open_ones)[:1]
            if sure:
                self.links[place], self.verdicts[place] = free.pop(sure[0].record_id), sure[0]
            elif doubtful := [each for each in open_ones if each in evidence.matches]:
                self.likely[place] = doubtful[0]

    def _copies(self, record: Record, candidates: Sequence[Verdict]) -> list[Verdict]:
        """Those that say exactly the same, however little that is."""
        held = CatalogRecord.objects.in_bulk([each.record_id for each in candidates])
        numbering = self._system.numbering_of(record)
        return [
            each
            for each in sorted(candidates, key=lambda each: each.record_id)
            if not substance.differences(held[each.record_id].record, record, numbering)
        ]

    def note(self, place: int) -> str:
        if place in self._marked_twice:
            return Message(
                "It has the mark of catalogue record %(record_id)d, which has another number. "
                "The library system may hold it twice: was a download loaded twice?",
                record_id=self._marked_twice[place],
            )
        if place not in self.likely:
            return ""
        return Message(
            "It may be the same as catalogue record %(record_id)d, "
            "which has no number in the library system. "
            "Compare them under Duplicates before that one goes back.",
            record_id=self.likely[place].record_id,
        )


def evidence_for(arrivals: Sequence[Arrival], system: LibrarySystem) -> list[Evidence]:
    """Which of ours each arrival is, in the form that a staged record shows."""
    found, label = Identifier(arrivals, system, match=True), Message("number in the library system")
    held = CatalogRecord.objects.defer("data").in_bulk([e.pk for e in found.links if e])
    answers = []
    for place, (arrival, link) in enumerate(zip(arrivals, found.links, strict=True)):
        sought = (Sought(label, (arrival.number,)),)
        if place in found.likely:
            answers.append(Evidence(sought, (found.likely[place],), borderline=True))
        elif link and (row := held.get(link.pk)):
            point = Point(
                label if link.number else Message("Dovetail mark"), POINTS, arrival.number
            )
            exact = Verdict(row.pk, row.control_number, row.digest, POINTS, (point,))
            answers.append(Evidence(sought, (found.verdicts.get(place, exact),)))
        else:
            answers.append(Evidence(sought))
    return answers


def _match(records: Sequence[Record], record_type: RecordType) -> tuple[Rule, list[Evidence]]:
    try:
        rule = replace(default_rule(record_type).rule, find_related=False)
    except RuleError:
        return Rule(record_type=record_type), [Evidence() for _record in records]
    while True:
        try:
            return rule, Engine(rule).match(records)
        except IndexNotReady:
            reindexing.finish()
