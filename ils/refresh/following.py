"""Making the catalogue follow the system's records, without losing a change of either side's."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from django.db.models import F

from catalog.models import Ledger, LibrarySystem, SystemRecord
from catalog.system.models import ABSENT
from catalog.writer import Cause, Change, Known, prepare, write
from core.db import bulk
from ils.models import SentVersion
from ils.refresh import disputes
from ils.refresh.arrival import Arrival, Followed
from ils.refresh.disputes import Dispute
from ils.refresh.identifying import Identifier
from ils.refresh.reconciling import Reconciler
from ils.waiting.downloads import assume_loaded
from imports.models import Job, Reason
from records.merging.policies.library_system import Reconciled
from records.messages import Message
from records.record import Record

AT_ONCE = 2500

_Key = tuple[str, str]


def follow(
    job: Job, arrivals: Sequence[Arrival], cause: Cause, *, tally: bool = True, match: bool = True
) -> list[Followed]:
    """Call it inside a checkpoint. Without `match`, only a number or a mark identifies a record."""
    Ledger.lock()
    system = LibrarySystem.current()
    followed: list[Followed] = []
    for run in _without_repeats([_stamped(each, system) for each in arrivals]):
        known = _as_last_seen(run)
        others = [each for key, each in run.items() if key not in known]
        done = iter(_Run(others, system, match).carry_out(job, cause))
        followed += [
            Followed(each, known[key], "unchanged") if key in known else next(done)
            for key, each in run.items()
        ]
    if tally:
        for each in followed:
            job.tally(each.outcome)
    return followed


def _stamped(arrival: Arrival, system: LibrarySystem) -> Arrival:
    if arrival.numbered:
        return arrival
    numbering = arrival.record and system.numbering_of(arrival.record)
    if not arrival.record or not numbering:
        return arrival
    record = numbering.stamped(arrival.record, arrival.number)
    return arrival if record is arrival.record else replace(arrival, record=record)


def _without_repeats(arrivals: Sequence[Arrival]) -> Iterator[dict[_Key, Arrival]]:
    run: dict[_Key, Arrival] = {}
    for arrival in arrivals:
        if (key := arrival.key) in run or len(run) == AT_ONCE:
            yield run
            run = {}
        run[key] = arrival
    if run:
        yield run


def _as_last_seen(run: dict[_Key, Arrival]) -> dict[_Key, int]:
    """Our ids for the arrivals that bring nothing new, which are most of an export."""
    digests = {
        key: each.record.digest
        for key, each in run.items()
        if each.record and not each.accepted and not each.accepted_items
    }
    settled = SystemRecord.objects.filter(
        record_type__in={kind for kind, _number in digests},
        number__in=[number for _kind, number in digests],
        held=F("confirmed"),
    ).exclude(pk__in=SentVersion.loaded_removals().values("record_id"))
    return {
        (kind, number): record_id
        for kind, number, digest, record_id in settled.values_list(
            "record_type", "number", "confirmed", "id"
        )
        if number and digests.get((kind, number)) == digest
    }


class _Run:
    """Arrivals with different numbers, none of them as last seen."""

    def __init__(self, arrivals: list[Arrival], system: LibrarySystem, match: bool) -> None:
        self._arrivals, self._system = arrivals, system
        self._found = Identifier(arrivals, system, match=match)
        self._reconciler = Reconciler(list(filter(None, self._found.links)), system)
        self._changes: list[Change] = []
        self._disputes: list[Dispute] = []
        self._shown: list[int] = []
        self._going_back: list[int] = []

    def carry_out(self, job: Job, cause: Cause) -> list[Followed]:
        followed, added = [], {}
        for place, (arrival, link) in enumerate(
            zip(self._arrivals, self._found.links, strict=True)
        ):
            if link:
                followed.append(self._follow(arrival, link))
            elif arrival.record:
                added[place] = len(self._changes)
                known = Known(arrival.record.digest, arrival.number)
                self._changes.append(Change(arrival.record, None, arrival.position, known))
                notes = tuple(filter(None, [self._found.note(place)]))
                followed.append(Followed(arrival, None, "added", notes))
            else:
                followed.append(Followed(arrival, None, "unchanged"))
        ids = write(self._changes, cause, ready=prepare(self._changes)) if self._changes else []
        for place, at in added.items():
            followed[place] = replace(followed[place], record_id=ids[at])
        if cause.batch_id:
            SentVersion.objects.filter(pk__in=self._shown).update(settled_by=cause.batch_id)
        else:
            bulk.delete(SentVersion, self._shown)
        assume_loaded(self._going_back)
        disputes.return_moved_items(self._disputes, cause)
        disputes.put_up_for_review(job, self._disputes, cause)
        return followed

    def _follow(self, arrival: Arrival, link: SystemRecord) -> Followed:
        theirs, ours = arrival.record, self._reconciler.ours(link)
        if theirs is None:
            return self._remove(arrival, link, ours)
        older = arrival.position is not None and self._reconciler.is_older(link, theirs)
        if older and link.ours != link.confirmed:
            # Our change would go back on top of it, and take the system's later edits with it.
            note = Message("It was left out: by its 005 it is older than the version that we have.")
            return Followed(arrival, link.pk, "unchanged", (note,))
        result = self._reconciler.reconcile(link, theirs, arrival)
        known = Known(
            theirs.digest, arrival.number, bool(arrival.accepted or arrival.accepted_items)
        )
        # The system's version goes into the history, where the next comparison finds it.
        steps = [result.record] if link.confirmed == theirs.digest else [theirs, result.record]
        self._changes += [Change(each, link.pk, arrival.position, known) for each in steps]
        self._shown += self._reconciler.shown(link, theirs, result.record)
        # Under its old number or a new one, the system has the record.
        self._shown += self._reconciler.loaded_removals(link)
        if result.disputed:
            reason = Reason.BOTH_CHANGED if result.ours else Reason.SYSTEM_EDITED
            self._disputes.append(Dispute(reason, result.ours or theirs, link.pk, result.disputed))
            return Followed(arrival, link.pk, "conflicts", (str(reason.label),))
        notes = _notes(link, theirs, result, older)
        return Followed(
            arrival, link.pk, "unchanged" if result.record == ours else "replaced", notes
        )

    def _remove(self, arrival: Arrival, link: SystemRecord, ours: Record | None) -> Followed:
        if ours and (removals := self._reconciler.loaded_removals(link)):
            # This only confirms our own removal, since which the record has been brought back.
            self._changes.append(Change(ours, link.pk, arrival.position, Known(ABSENT)))
            self._shown += [n for n in self._reconciler.shown(link, None, None) if n <= removals[0]]
            self._going_back.append(link.pk)
            return Followed(arrival, link.pk, "unchanged")
        self._changes.append(Change(None, link.pk, arrival.position, Known(ABSENT)))
        self._shown += self._reconciler.shown(link, None, None)
        if ours is None or link.ours in (link.held, link.confirmed):
            return Followed(arrival, link.pk, "removed" if ours else "unchanged")
        numbering = self._system.numbering_of(ours)
        ours = numbering.with_fields(ours, []) if numbering else ours
        self._disputes.append(Dispute(Reason.SYSTEM_REMOVED, ours, link.pk))
        return Followed(arrival, link.pk, "conflicts", (str(Reason.SYSTEM_REMOVED.label),))


def _notes(link: SystemRecord, theirs: Record, result: Reconciled, older: bool) -> tuple[str, ...]:
    if link.held == link.ours != link.confirmed and result.record != theirs:
        return (
            Message("It was marked as loaded, but the system lacks our change, which waits again."),
        )
    if result.spared:
        return (
            Message("An item that we had removed has been changed in the system, and so stays."),
        )
    if older:
        return (
            Message("Its 005 is older than that of the version it replaces. Is the export old?"),
        )
    return ()
