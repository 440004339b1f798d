"""Which rows of a list the catalogue holds."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from catalog.lookup import titles
from catalog.lookup.lists import Listing, Row
from catalog.lookup.scoring import Hit, Lookup
from records.csv_rows import csv_row
from records.messages import english

ADDED_COLUMNS = ("answer", "record_ids", "held_title", "matched_on", "score", "note")


class Status(TextChoices):
    HELD = "held", _("Held")
    PROBABLY = "probably held", _("Probably held")
    POSSIBLY = "possibly held", _("Possibly held")
    NOT_HELD = "not held", _("Not held")
    UNREADABLE = "unreadable", _("Unreadable")


@dataclass(frozen=True, slots=True)
class Answer:
    row: Row
    hits: list[Hit]
    alike: list[titles.Likeness]

    @property
    def status(self) -> Status:
        """A row with no hit is not held only if all of its identifiers could be read."""
        if self.hits:
            return Status.HELD
        if self.alike:
            return Status.POSSIBLY if self.alike[0].doubts else Status.PROBABLY
        return Status.UNREADABLE if self.row.problems else Status.NOT_HELD


def check(listing: Listing) -> list[Answer]:
    found = Lookup.current().hits([row.identifiers for row in listing.rows])
    alike = titles.find([row.citation for row in listing.rows if row.citation])
    return [
        Answer(row, hits, next(alike) if row.citation else [])
        for row, hits in zip(listing.rows, found, strict=True)
    ]


def as_csv(listing: Listing, answers: list[Answer]) -> Iterator[bytes]:
    """`record_ids` lists every match; the three columns after it describe the best."""
    # Without a byte-order mark Excel reads the file in the local code page.
    yield "\ufeff".encode() + csv_row([*listing.headings, *ADDED_COLUMNS])
    for answer in answers:
        best: tuple[object, ...] = ("", "", "")
        if answer.hits:
            hit = answer.hits[0]
            matched = "; ".join(f"{each.scheme} {each.form}" for each in hit.matched)
            best = (hit.stored.title, matched, hit.score)
        notes = [problem.reason for problem in answer.row.problems]
        if answer.alike:
            best = (answer.alike[0].stored.title, "; ".join(answer.alike[0].agreed), "")
            notes += answer.alike[0].doubts
        numbers = " ".join(str(each.stored.pk) for each in answer.hits or answer.alike)
        note = " ".join(map(english, notes))
        yield csv_row([*answer.row.cells, answer.status.value, numbers, *best, note])
