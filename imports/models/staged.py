from copy import copy
from functools import cached_property
from hashlib import sha256

import orjson
from django.db import models
from django.urls import reverse
from django.utils.text import Truncator
from django.utils.translation import gettext

from core.db.messages import MessageField
from imports.models.batch import Batch
from imports.models.choices import Action, Outcome, Reason, Status
from matching.engine.evidence import Evidence, Verdict
from records.merging.review.effects import Effects
from records.messages import joined
from records.record import Field, Record

_DAMAGED = b"!"
"""Stands before received bytes that are no record, where a record has the letter of its format."""


def action_of(outcome: str, proposed: str, decision: str) -> Action | None:
    """What an import does with such a record. None leaves it waiting."""
    chosen = decision or (outcome != Outcome.REVIEW and proposed)
    return Action(chosen) if chosen else None


class StagedRecord(models.Model):
    """One record of a file, with what matching found, what a person decided and what came of it.

    Evidence is JSON in text columns, so that it is parsed only when somebody looks.
    """

    batch = models.ForeignKey(Batch, models.CASCADE, related_name="records", db_index=False)
    position = models.IntegerField()

    outcome = models.CharField(max_length=10, choices=Outcome, db_default="")
    reason = models.CharField(max_length=15, choices=Reason, db_default="")
    doubt = models.TextField(db_default="", help_text="What keeps its candidate from being sure.")
    score = models.BigIntegerField(null=True)
    by_number = models.BooleanField(db_default=False, help_text="The rule was not asked.")
    proposed = models.CharField(
        max_length=10, choices=Action, db_default="", help_text="What is done if nobody objects."
    )
    proposed_target_id = models.BigIntegerField(null=True, help_text="Whatever a person chooses.")
    target_id = models.BigIntegerField(null=True, help_text="The catalogue record to overlay.")
    target_digest = models.BigIntegerField(null=True, help_text="That record, as it was seen.")
    repeats = models.IntegerField(null=True, help_text="The position of the record it repeats.")
    unchanged = models.BooleanField(db_default=False, help_text="Overlay would change nothing.")
    lost_tags = models.TextField(db_default="", help_text="Tags that overlay would thin out.")
    replaced_tags = models.TextField(db_default="", help_text="Tags whose values would change.")
    left_out_tags = models.TextField(db_default="", help_text="Incoming tags that would stay out.")
    poorer = MessageField(db_default="", help_text="What is poorer than ours, one a line.")
    deleted = models.BooleanField(db_default=False, help_text="The sender withdraws the record.")
    member = models.TextField(db_default="", help_text="Its number in the batch's collection.")
    gathered = models.BooleanField(db_default=False, help_text="Repeats have given it their links.")
    former_id = models.BigIntegerField(null=True, help_text="The record that it is a change to.")
    base_digest = models.BigIntegerField(null=True, help_text="The version of that record.")
    absent = models.BooleanField(
        db_default=False, help_text="A member that the file implies is gone."
    )

    decision = models.CharField(max_length=10, choices=Action, db_default="")
    decided_by = models.CharField(max_length=150, db_default="")
    decided_at = models.DateTimeField(null=True)
    choices = models.JSONField(null=True, help_text="Single fields to keep or to drop.")
    edited_by = models.CharField(max_length=150, db_default="")
    edited_at = models.DateTimeField(null=True)

    status = models.CharField(max_length=10, choices=Status, db_default="")
    record_id = models.BigIntegerField(null=True, help_text="The catalogue record it became.")
    conflict = models.BooleanField(db_default=False, help_text="Undo had to leave it alone.")
    item_notes = MessageField(db_default="", help_text="Items left out, one a line.")

    warned = models.BooleanField(help_text="It has warnings or item notes.")
    words = models.TextField(help_text="Control number, author and title, folded for filtering.")
    control_number = models.TextField()
    title = models.TextField()
    author = models.TextField()
    year = models.CharField(max_length=4)
    problem = MessageField(help_text="Why it could not be read.")
    warnings = MessageField(help_text="Repairs and guesses made in reading it, one a line.")
    digest = models.BigIntegerField()
    evidence_json = models.TextField(db_default="{}")
    effects_json = models.TextField(db_default="")
    repeat_json = models.TextField(db_default="")
    data = models.BinaryField(help_text="The working text, or a damaged record as it came.")
    received = models.BinaryField(null=True, help_text="What came, unless `data` is still that.")

    _parsed = ("{}", Evidence())

    class Meta:
        default_permissions = ()
        constraints = (models.UniqueConstraint(fields=["batch", "position"], name="staged_place"),)
        indexes = (
            models.Index(
                fields=["batch", "outcome", "decision", "status", "position"],
                name="staged_by_outcome",
            ),
            models.Index(fields=["batch", "target_id"], name="staged_by_target"),
            models.Index(fields=["batch", "absent", "member"], name="staged_by_member"),
            # Everything a filter asks about, so that filtering never reads the records themselves.
            models.Index(
                fields=[
                    *("batch", "position", "outcome", "decision", "status", "score"),
                    *("unchanged", "conflict", "warned", "lost_tags", "words"),
                ],
                name="staged_filter",
            ),
        )

    def __str__(self) -> str:
        return self.title or gettext("Record %(position)d") % {"position": self.position}

    def get_absolute_url(self) -> str:
        return reverse("admin:imports_batch_record", args=[self.batch_id, self.position])

    @property
    def readable(self) -> bool:
        return not self.problem

    @cached_property
    def record(self) -> Record:
        return Record.unpack(self.data)

    @property
    def as_received(self) -> bytes:
        """The value of `received` that keeps what came, once the working text changes."""
        return bytes(self.received or (b"" if self.readable else _DAMAGED) + self.data)

    @property
    def received_record(self) -> Record | None:
        """The record before any template or edit. None if it came damaged."""
        packed = self.as_received
        return None if packed.startswith(_DAMAGED) else Record.unpack(packed)

    def rewrite(self, record: Record) -> None:
        """Change the working text, in memory only."""
        self.received = self.as_received
        self.record, self.data, self.digest = record, record.pack(), record.digest

    def aimed_at(self, target_id: int | None) -> StagedRecord:
        """An undecided copy with this target, to see what it would do there."""
        trial = copy(self)
        trial.target_id, trial.decision, trial.choices = target_id, "", None
        return trial

    @property
    def field_choices(self) -> tuple[set[Field], set[Field]]:
        """The fields that a reviewer chose to keep, and those to drop."""
        if not self.choices:
            return set(), set()
        keep, drop = ({Field(*each) for each in self.choices[name]} for name in ("keep", "drop"))
        return keep, drop

    @property
    def evidence(self) -> Evidence:
        if self._parsed[0] != self.evidence_json:
            self._parsed = self.evidence_json, Evidence.load(orjson.loads(self.evidence_json))
        return self._parsed[1]

    @property
    def repeat(self) -> Verdict | None:
        """Why it matches an earlier record in the file. An exact copy needs no verdict."""
        return Verdict.load(orjson.loads(self.repeat_json)) if self.repeat_json else None

    @property
    def may_repeat(self) -> bool:
        """Whether it is like an earlier record in the file, but the rule is not sure of it."""
        repeat = self.repeat
        if repeat is None:
            return False
        if self.reason == Reason.NEAR_REPEAT or repeat.doubted:
            return True
        return self.outcome != Outcome.DUPLICATE and repeat.score < self.batch.rule.threshold

    @property
    def repeat_sentence(self) -> str:
        """Which earlier record it repeats or may repeat, and what stands in the way."""
        place = {"position": self.repeats}
        if self.may_repeat and (repeat := self.repeat):
            which = gettext("May repeat record %(position)d of this file.") % place
            return f"{which} {_doubt(repeat)}"
        return gettext("Repeats record %(position)d of this file.") % place if self.repeats else ""

    @property
    def explained_by_repeat(self) -> bool:
        return self.outcome == Outcome.DUPLICATE or self.reason == Reason.NEAR_REPEAT

    @property
    def action(self) -> Action | None:
        return action_of(self.outcome, self.proposed, self.decision)

    @property
    def standing(self) -> str:
        """The outcome in words. A withdrawal of what we do not hold is hardly new."""
        if self.reason == Reason.HOLDINGS:
            return gettext("Holdings")
        if self.deleted and self.outcome == Outcome.MATCHED:
            return gettext("Withdrawn")
        not_held = self.deleted and self.outcome == Outcome.NEW
        return gettext("Not held") if not_held else self.get_outcome_display()

    @property
    def effects(self) -> Effects:
        """What the overlay or withdrawal would take away or leave out."""
        return Effects.load(orjson.loads(self.effects_json)) if self.effects_json else Effects()

    @property
    def version(self) -> str:
        """Changes whenever anything does that a decision on this record rests on."""
        state = (self.digest, self.outcome, self.reason, self.target_id, self.decision)
        return sha256(orjson.dumps([*state, self.choices, self.decided_by])).hexdigest()[:16]

    @property
    def explanation(self) -> str:
        """The verdict in one sentence."""
        if self.problem:
            return self.problem
        if self.reason == Reason.HOLDINGS:
            return self.get_reason_display()
        if own := self.batch.source.explain(self):
            return str(own)
        if self.deleted and self.outcome == Outcome.NEW:
            return gettext("The sender withdraws this record, which we do not hold.")
        if self.deleted and self.reason != Reason.WITHDRAWN:
            return f"{gettext('The sender withdraws this record.')} {self.verdict_sentence}"
        if self.poorer and (self.outcome == Outcome.MATCHED or self.reason == Reason.POORER):
            poorer = gettext("Its description is poorer than ours: %s.")
            return f"{self.evidence.sentence()} {poorer % joined(self.poorer.splitlines(), '; ')}"
        return self.verdict_sentence

    @property
    def verdict_sentence(self) -> str:
        if self.reason == Reason.BORDERLINE:
            return f"{self.get_reason_display()} {self.evidence.sentence()}"
        if self.reason == Reason.SAME_LINK:
            same_title = gettext("That record has the same title.")
            return f"{self.evidence.sentence()} {same_title}"
        if self.explained_by_repeat and self.repeats:
            return self.repeat_sentence
        if self.reason:
            return self.get_reason_display()
        if self.proposed == Action.REMOVE:
            return gettext("The record goes too: it is the collection's alone.")
        if self.proposed == Action.UNLINK:
            return gettext("The record stays, without the collection's links and number.")
        return self.evidence.sentence() if self.outcome else ""

    def send_to_review(self, reason: Reason) -> None:
        """In memory only. A decision made before this reason arose no longer stands."""
        self.outcome, self.reason = Outcome.REVIEW, reason
        self.decision, self.decided_by, self.decided_at, self.choices = "", "", None, None


def _doubt(repeat: Verdict) -> str:
    """`Verdict.sentence` would call the earlier record ours, which it is not."""
    said = {"keys": repeat.common_ground, "check": repeat.objection}
    if repeat.unidentified and not repeat.holds:
        return gettext("They share only their %(keys)s, which is too little to be sure.") % said
    if not repeat.objection:
        return gettext("They share only their %(keys)s.") % said
    worst = repeat.differences[0] if repeat.differences else None
    if worst and worst.source and worst.target and worst.source != worst.target:
        that, this = (
            Truncator(f"{v}".rstrip(" /:;,=")).chars(60) for v in (worst.target, worst.source)
        )
        return gettext(
            "They differ in %(check)s: that one has “%(that)s” and this one “%(this)s”."
        ) % (said | {"that": that, "this": this})
    return gettext("They differ in %(check)s.") % said


class StagedKey(models.Model):
    """A key of a staged record, by which the batch is compared with itself.

    `record_id` is the position. The table is made by migration 0002.
    """

    pk = models.CompositePrimaryKey("batch_id", "index_id", "value", "record_id")
    batch_id = models.BigIntegerField()
    index_id = models.IntegerField()
    value = models.TextField()
    record_id = models.BigIntegerField()

    class Meta:
        managed = False
        db_table = "imports_stagedkey"
        default_permissions = ()

    def __str__(self) -> str:
        return self.value
