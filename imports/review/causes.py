"""Why records wait, closely enough that those with one cause can take one decision."""

from dataclasses import dataclass

from django.db.models import Count, Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from imports.models import Batch, Outcome, Reason, StagedRecord
from imports.staging.doubts import UNIDENTIFIED
from matching.engine.evidence import Graded

HELD_BACK = (Outcome.REVIEW, Outcome.DUPLICATE, Outcome.INVALID)
# These two say only that there is doubt. A record's `doubt` says what it is.
_VAGUE = (Reason.BORDERLINE, Reason.NEAR_REPEAT)
_FORMER = {"thinner": Reason.POORER.value}
_UNREASONED = {
    Outcome.DUPLICATE.value: _("It repeats an earlier record in this file."),
    Outcome.INVALID.value: _("It is damaged."),
}


@dataclass(frozen=True, slots=True)
class Cause:
    """`reason` is a `Reason` or, for repeats and damaged records, which have none, the outcome."""

    reason: str
    doubt: str = ""

    @classmethod
    def of(cls, outcome: str, reason: str, doubt: str) -> Cause:
        return cls(reason or outcome, doubt if reason in _VAGUE else "")

    @classmethod
    def parse(cls, code: str) -> Cause:
        """Raises `ValueError` for a code that names no reason."""
        reason, _mark, doubt = _FORMER.get(code, code).partition(":")
        if reason not in (*Reason.values, *_UNREASONED) or (doubt and reason not in _VAGUE):
            raise ValueError(code)
        return cls(reason, doubt)

    @property
    def code(self) -> str:
        return f"{self.reason}:{self.doubt}" if self.doubt else self.reason

    @property
    def condition(self) -> Q:
        if self.reason in _UNREASONED:
            return Q(outcome=self.reason, reason="")
        return Q(reason=self.reason) & (Q(doubt=self.doubt) if self.reason in _VAGUE else Q())

    @property
    def in_file(self) -> bool:
        """Whether its records are compared with an earlier one of the file, and not with ours."""
        return self.reason in (Reason.NEAR_REPEAT, Outcome.DUPLICATE)

    @property
    def needs_review(self) -> bool:
        """Repeats and damaged records wait too, but are counted apart."""
        return self.reason not in _UNREASONED

    @property
    def element(self) -> str:
        """The name of what differs, if one thing does."""
        return "" if self.doubt in ("", UNIDENTIFIED) else Graded(self.doubt, "", 0).label

    def __str__(self) -> str:
        if self.reason not in _VAGUE:
            return str(_UNREASONED.get(self.reason) or Reason(self.reason).label)
        named = {"element": self.element}
        if self.in_file and self.element:
            return gettext("Like an earlier record, but its %(element)s differs.") % named
        if self.in_file and self.doubt:
            return gettext("Like an earlier record, but nothing identifies it.")
        if self.in_file:
            return gettext("Like an earlier record, but too little agrees.")
        if self.element:
            return gettext("Like ours, but its %(element)s differs.") % named
        if self.doubt:
            return gettext("Like ours, but nothing identifies it.")
        return gettext("Like ours, but too little agrees.")


@dataclass(frozen=True, slots=True)
class Group:
    """The records with one cause. `left` of them have no decision yet."""

    cause: Cause
    total: int
    left: int

    @property
    def decided(self) -> int:
        return self.total - self.left


def cause_of(row: StagedRecord) -> Cause | None:
    held = row.outcome in HELD_BACK and row.reason != Reason.HOLDINGS
    return Cause.of(row.outcome, row.reason, row.doubt) if held else None


def groups(batch: Batch) -> list[Group]:
    """Those with most left come first. It is one query, and reads no evidence."""
    held = batch.records.filter(outcome__in=HELD_BACK).exclude(reason=Reason.HOLDINGS)
    counted = held.values_list("outcome", "reason", "doubt").annotate(
        total=Count("id"), left=Count("id", filter=Q(decision="", status=""))
    )
    found: dict[Cause, Group] = {}
    for outcome, reason, doubt, total, left in counted.order_by():
        cause = Cause.of(outcome, reason, doubt)
        so_far = found.get(cause, Group(cause, 0, 0))
        found[cause] = Group(cause, so_far.total + total, so_far.left + left)
    return sorted(found.values(), key=lambda each: (-each.left, -each.total, each.cause.code))
