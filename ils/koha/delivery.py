"""Taking one record to Koha: read, write, read again, and keep what Koha stored."""

from collections.abc import Container, Sequence
from contextlib import suppress

from catalog.models import CatalogRecord, SystemRecord
from catalog.system.models import ABSENT
from catalog.writer import Cause, Origin
from core.jobs.lease import Lease
from ils.koha import intents, known, planning
from ils.koha.alterations import alterations
from ils.koha.client import TABLES
from ils.koha.plan import Plan
from ils.koha.reading import Held, Reader, Unreadable
from ils.models import SendIntent, SendOutcome
from ils.refresh.arrival import Arrival
from ils.refresh.following import follow
from ils.waiting.differences import Difference, differences
from ils.waiting.dispatches import note_sent
from imports.models import Job
from records.messages import Message, explained
from records.record import Flavour

MOST_ROUNDS = 10
MOST_LOST_REPLIES = 3

Act, State = SendOutcome.Act, SendOutcome.State


class Delivery:
    """`newest` holds, for each type, a number that Koha has given out. Deliveries share it."""

    def __init__(
        self,
        lease: Lease[Job],
        reader: Reader,
        outcome: SendOutcome,
        confirmed: Container[str],
        newest: dict[str, int],
    ) -> None:
        self._lease, self._reader, self._outcome = lease, reader, outcome
        self._confirmed, self._newest = confirmed, newest
        self._dry_run = bool(lease.job.arguments["dry_run"])
        self._conflict = False
        self._losses: list[Plan] = []

    def carry_out(self) -> None:
        outcome = self._outcome
        try:
            if not any(self._round() or self._conflict for _round in range(MOST_ROUNDS)):
                outcome.reasons = [Message("The record keeps changing in Koha. Send again later.")]
        except Unreadable as error:
            outcome.reasons.append(str(error))
        if self._conflict or outcome.reasons:
            outcome.state = State.CONFLICT if self._conflict else State.FAILED
            outcome.act = outcome.act if outcome.done else ""
        else:
            outcome.state = State.SENT if outcome.act else State.UNCHANGED
        with self._lease.checkpoint() as job:
            outcome.save()
            job.done += 1

    def _round(self) -> bool:
        """Whether nothing more can be done for the record."""
        outcome = self._outcome
        outcome.reasons = []
        difference = next(differences(ids=[outcome.record_id]), None)
        if difference is None:
            return True
        outcome.number = difference.number or outcome.number
        if obstacle := _obstacle(difference):
            outcome.reasons = [obstacle]
            return True
        if difference.is_new:
            return self._create(difference)
        held = self._reader.one(difference.record_type, int(difference.number))
        if not self._is_known(held, difference):
            with self._lease.checkpoint():
                self._follow([held.arrival])
            return False
        plan = planning.for_held(difference, held, self._confirmed)
        return self._apply(plan, difference, Act.DELETED if difference.is_removed else Act.UPDATED)

    def _is_known(self, held: Held, difference: Difference) -> bool:
        link, record = difference.link, held.record
        if record and (numbering := self._reader.system.numbering_of(record)):
            record = numbering.stamped(record, difference.number)
        return record is not None and record.digest == link.confirmed == link.held

    def _create(self, difference: Difference) -> bool:
        kind = difference.record_type
        if kind not in self._newest:
            self._newest[kind] = self._reader.koha.newest(TABLES[kind])
        plan = planning.for_new(difference, self._newest[kind])
        finished = self._apply(plan, difference, Act.CREATED)
        if self._dry_run and plan.steps:
            return self._apply(planning.for_items_of_new(difference), difference, Act.CREATED)
        self._newest[kind] = max(self._newest[kind], plan.intent.number or 0)
        return finished and bool(self._outcome.reasons)

    def _apply(self, plan: Plan, difference: Difference, act: str) -> bool:
        outcome = self._outcome
        if self._is_given_up(plan):
            return True
        if plan.steps:
            outcome.act = outcome.act or act
        if self._dry_run or not (plan.steps or (plan.intent.data and not difference.is_new)):
            outcome.done += [step.sentence for step in plan.steps]
            outcome.reasons += plan.obstacles
            return True
        self._write(plan, difference)
        arrival = self._settle(plan, difference)
        if plan.unheard:
            self._losses.append(plan)
            outcome.done.append(plan.unheard)
        elif difference.is_new and arrival and not plan.done:
            outcome.done, outcome.reasons = [*outcome.done, plan.steps[0].sentence], []
        elif difference.is_new and plan.done and not arrival:
            outcome.done.remove(plan.done[0])
            outcome.reasons.append(
                Message("Koha reported success, but stored nothing. See Koha's log.")
            )
        return not plan.unheard

    def _is_given_up(self, plan: Plan) -> bool:
        """A step whose reply was lost counts as done, unless it is now due again."""
        last = self._losses[-1] if self._losses else None
        if last is None or plan.due(last.unheard) < last.due(last.unheard):
            return False
        with suppress(ValueError):
            self._outcome.done.remove(last.unheard)
        if len(self._losses) < MOST_LOST_REPLIES:
            return False
        self._outcome.reasons.append(explained(last.unheard, last.failure))
        return True

    def _write(self, plan: Plan, difference: Difference) -> None:
        outcome, intent = self._outcome, plan.intent
        unnoted = [difference]

        def announce() -> None:
            # Being a checkpoint, it also stops a process that has lost the job to another.
            with self._lease.checkpoint():
                note_sent(unnoted)
                intent.save()
                outcome.save()
            unnoted.clear()

        plan.carry_out(self._reader.koha, announce)
        outcome.done += plan.done + plan.remarks
        outcome.reasons += plan.obstacles
        # Even if the record cannot now be read, a later sync must know what Koha took.
        with self._lease.checkpoint():
            intent.save()
            outcome.save()
        if plan.failure and not plan.unheard:
            raise plan.failure

    def _settle(self, plan: Plan, difference: Difference) -> Arrival | None:
        arrival = intents.settled(self._reader, plan.intent)
        arrivals = [arrival] if arrival else []
        if plan.intent.record_id != difference.record_id:
            duplicate = self._reader.one(difference.record_type, int(difference.number))
            arrivals.append(duplicate.arrival)
        elif arrival and arrival.record:
            numbering = self._reader.system.numbering_of(arrival.record)
            self._outcome.number = arrival.number
            self._outcome.altered += alterations(plan.described, arrival, numbering)
        with self._lease.checkpoint():
            self._follow(arrivals)
            intents.close(plan.intent)
            self._outcome.save()
        return arrival

    def _follow(self, arrivals: Sequence[Arrival]) -> None:
        job = self._lease.job
        note = Message("Sent to Koha") if self._outcome.act else Message("Read from Koha")
        cause = Cause(job.person, note, origin=Origin.SYSTEM)
        for followed in follow(job, arrivals, cause, tally=False, match=False):
            if followed.conflict:
                self._conflict = True
                self._outcome.reasons += followed.notes


def _obstacle(difference: Difference) -> str:
    if SendIntent.objects.filter(pk=difference.record_id).exists():
        return Message(
            "An earlier send may have written it, and the record in Koha that would tell cannot "
            "be read. Repair the record that the last sync names, then send again."
        )
    if difference.awaits_number:
        return Message(
            "It was marked as loaded from a file, and no sync has brought its number yet."
        )
    if difference.unnumbered or not (difference.is_new or known.is_number(difference.number)):
        return Message("Its number in Koha is not known. Sync completely, then send again.")
    if difference.ours and difference.ours.flavour is Flavour.PICA:
        return Message("Koha cannot hold a PICA+ record.")
    if difference.is_new and difference.ours:
        one_of_kohas = SystemRecord.objects.numbered().exclude(ours=ABSENT).values("id")[:1]
        held = CatalogRecord.objects.filter(pk__in=one_of_kohas).values_list("flavour", flat=True)
        if (flavour := held.first()) and flavour != difference.ours.flavour:
            formats = {"ours": difference.ours.flavour.label, "kohas": Flavour(flavour).label}
            return Message("It is in %(ours)s, and Koha's records are in %(kohas)s.", **formats)
    return ""
