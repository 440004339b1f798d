"""Testing the connection, without changing anything in Koha."""

from collections.abc import Iterator
from contextlib import suppress

from catalog.models import LibrarySystem
from core.remote.errors import RemoteError, ReplyLost
from ils.connection.sources import Finding
from ils.koha.client import AUTHORITIES, BIBLIOS, ITEMS, MARCXML, Forbidden, Koha, Refused, decoded
from records.messages import Message
from records.system.numbering import PRESETS

SAVED = "metadata.timestamp"


def findings(koha: Koha) -> list[Finding]:
    found = []
    try:
        for finding in _findings(koha):
            found.append(finding)  # noqa: PERF402 (those before an error are kept)
    except RemoteError as error:
        found.append(Finding(False, str(error)))
    return found


def tells_every_save(koha: Koha) -> bool:
    """Whether lists can be filtered by the time at which the MARC itself was saved."""
    try:
        koha.page(BIBLIOS, {SAVED: {">": "2037-01-01T00:00:00+00:00"}}, 1, accept=MARCXML)
    except Refused:
        return False
    return True


def _findings(koha: Koha) -> Iterator[Finding]:
    koha.sign_in()
    yield Finding(True, Message("Koha accepts the API key."))
    if (system := LibrarySystem.current()).name in PRESETS.keys() - {"koha"}:
        sentence = Message(
            "Record numbers are set up for %(system)s. Choose Koha, or run `dovetail system koha`.",
            system=system,
        )
        yield Finding(False, sentence)
    routes = _routes(koha)
    if routes and BIBLIOS.path not in routes:
        raise RemoteError(
            Message("This Koha is too old to list records. It must be 23.05 or later.")
        )
    yield _reading(koha)
    yield _writing(
        koha,
        BIBLIOS.path,
        Message("The account may change bibliographic records and items."),
        Message("To send, the account needs the permission editcatalogue › edit_catalogue."),
    )
    yield _writing(
        koha,
        AUTHORITIES.path,
        Message("The account may change authority records."),
        Message("To send authority records, the account needs the permission editauthorities."),
    )
    with suppress(Forbidden):
        if not tells_every_save(koha):
            sentence = Message(
                "This Koha may not list a record as changed when only a note or a link was "
                "edited. A complete sync finds such edits, and a send never overwrites them."
            )
            yield Finding(True, sentence)
    if routes and not any(route.endswith("}/merge") for route in routes if "biblios" in route):
        sentence = Message(
            "This Koha cannot merge records through its API. That needs release 24.05."
        )
        yield Finding(True, sentence)


def _routes(koha: Koha) -> list[str]:
    """Those in the site's specification, or none if it cannot be had."""
    try:
        specification = decoded(koha.http.request("GET", koha.root + "/", repeatable=False))
    except RemoteError:
        return []
    paths = specification.get("paths") if isinstance(specification, dict) else None
    return [path.removeprefix("/api/v1") for path in paths] if isinstance(paths, dict) else []


def _reading(koha: Koha) -> Finding:
    try:
        for table in (BIBLIOS, ITEMS, AUTHORITIES):
            koha.numbers(table, {table.column: {">": 0}}, 1)
    except Forbidden as error:
        return Finding(False, str(error))
    except Refused as error:
        return Finding(False, Message("Records cannot be listed. %(cause)s", cause=error))
    return Finding(True, Message("The account may read records and items."))


def _writing(koha: Koha, path: str, allowed: str, lacking: str) -> Finding:
    """Koha checks the permission before it looks for the record, and none has the number 0."""
    try:
        koha.call("PUT", f"{path}/0", headers={"Content-Type": MARCXML}, data=b"<record/>")
    except Forbidden:
        return Finding(False, lacking)
    except Refused as refusal:
        if refusal.status == 403:
            return Finding(False, lacking)
    except ReplyLost as error:
        return Finding(False, str(error))
    return Finding(True, allowed)
