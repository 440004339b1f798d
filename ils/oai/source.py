"""An OAI-PMH feed as the source of a sync."""

from collections.abc import Iterator
from contextlib import closing
from datetime import UTC, datetime, timedelta
from typing import Any

from django.utils import timezone

from core.remote.errors import RemoteError
from core.remote.http import Client
from ils.connection.sources import RECONCILE, Finding, Page
from ils.models import Connection
from ils.oai.numbers import Numbers
from ils.oai.replies import Listing
from ils.oai.repository import OaiError, Repository
from records.messages import Message, joined

MOST_RESTARTS = 2
# A change is stamped before it is committed, and so can appear behind a harvest.
OVERLAP = timedelta(hours=1)


class OaiSource:
    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.record_types: list[str] = []

    def test(self) -> list[Finding]:
        with closing(Client(tries=1)) as client:
            repository = Repository(self.connection, client)
            identity = repository.identify()
            findings = [
                Finding(True, Message("“%(name)s” answers in OAI-PMH.", name=identity.name))
            ]
            try:
                findings += _first_page(repository)
            except RemoteError as error:
                findings.append(Finding(False, str(error)))
        if not identity.keeps_deletions:
            note = Message("It may not report every deletion, so one sync a week reads everything.")
            findings.append(Finding(True, note))
        return findings

    def pages(self, position: dict[str, Any], *, complete: bool) -> Iterator[Page]:
        with closing(Client()) as client:
            repository = Repository(self.connection, client)
            identity = repository.identify()
            since = "" if complete else _since(position, identity.takes_seconds)
            numbers = Numbers(position.get("agree") if since else None, repository.quoted)
            began = timezone.now()
            for listing in _listings(repository, since):
                # The first page's date, unless that server's clock is ahead.
                began = min(began, listing.date or began)
                yield numbers.page(listing)
        # A feed is of one type. A stray authority in it must not put all the others in doubt.
        commonest = next((kind for kind, _count in numbers.types.most_common(1)), "")
        earlier = position.get("record_type", "")
        record_type = str((earlier or commonest) if since else (commonest or earlier))
        if record_type:
            self.record_types = [record_type]
            yield from numbers.late_deletions(record_type)
        reached = {
            "began": began.astimezone(UTC).isoformat(),
            "agree": numbers.agree,
            "record_type": record_type,
            # Nothing need announce that a record has left a set.
            RECONCILE: not identity.keeps_deletions or bool(self.connection.oai_set),
        }
        yield Page([], position=reached)


def _since(position: dict[str, Any], takes_seconds: bool) -> str:
    if "began" not in position:
        return ""
    began = datetime.fromisoformat(position["began"])
    if takes_seconds:
        return f"{began - OVERLAP:%Y-%m-%dT%H:%M:%SZ}"
    # A whole day, since such a server may count days in its own time zone.
    return f"{began - timedelta(days=1):%Y-%m-%d}"


def _listings(repository: Repository, since: str) -> Iterator[Listing]:
    restarts = 0
    while True:
        try:
            yield from repository.listings(since)
        except OaiError as error:
            if error.code == "badArgument" and "T" in since:
                since = since.partition("T")[0]
            elif error.code == "badResumptionToken" and restarts < MOST_RESTARTS:
                restarts += 1
            else:
                raise
        else:
            return


def _first_page(repository: Repository) -> list[Finding]:
    listing = next(repository.listings())
    if not (listing.items or listing.token):
        return [
            Finding(False, Message("The feed is empty. Check the set, and that it is published."))
        ]
    numbers = Numbers(None, repository.quoted)
    page = numbers.page(listing)
    records = [arrival.record for arrival in page.arrivals if arrival.record]
    if page.problems and not records:
        remedy = Message(
            "No record on the first page is usable. Check that the prefix gives MARCXML."
        )
        return [Finding(False, joined([remedy, page.problems[0]]))]
    findings = [
        Finding(True, Message("Readable records on its first page: %(count)d.", count=len(records)))
    ]
    if records and not any(map(numbers.system.number_in, records)):
        first = repository.quoted(page.arrivals[0].number)
        note = Message(
            "They have no number where %(system)s keeps it, so the end of each identifier is used "
            "(%(number)s). If yours is another system, name it with `dovetail system` before "
            "the first sync.",
            system=numbers.system,
            number=first,
        )
        findings.append(Finding(True, note))
    return findings
