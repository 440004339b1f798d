"""Requests to Koha's REST API: signing in, lists, and what its refusals mean."""

import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from core.remote.http import Client, RemoteError, Reply
from ils.models import Connection
from records.messages import Message
from records.record import RecordType

JSON, MARCXML = "application/json", "application/marcxml+xml"
ROWS_PER_PAGE = 500
LONGEST_REASON = 300

Row = dict[str, Any]


@dataclass(frozen=True, slots=True)
class Table:
    path: str
    key: str

    @property
    def column(self) -> str:
        return f"me.{self.key}"


BIBLIOS = Table("/biblios", "biblio_id")
AUTHORITIES = Table("/authorities", "authority_id")
ITEMS = Table("/items", "item_id")
DELETED_BIBLIOS = Table("/deleted/biblios", "biblio_id")
TABLES: Mapping[str, Table] = {RecordType.BIBLIO: BIBLIOS, RecordType.AUTHORITY: AUTHORITIES}


class Refused(RemoteError):
    """Koha said no to one request. Others may still succeed."""

    def __init__(self, reply: Reply) -> None:
        self.status = reply.status
        self.reason = _reason(decoded(reply))
        if self.reason:
            message = Message(
                "Koha answered: “%(reason)s” (HTTP %(status)d).",
                reason=self.reason,
                status=reply.status,
            )
        else:
            message = Message(
                "Koha answered HTTP %(status)d, and gave no reason. See Koha's log.",
                status=reply.status,
            )
        super().__init__(message)

    @property
    def absent(self) -> bool:
        """A proxy's own "not found" page says nothing about a record."""
        return self.status == 404 and bool(self.reason)


class Forbidden(RemoteError):
    """The account lacks a permission, so every such request would fail."""


class Koha:
    def __init__(self, connection: Connection, http: Client | None = None) -> None:
        self.connection = connection
        self.http = http or Client()
        self.root = connection.url.rstrip("/").removesuffix("/api/v1") + "/api/v1"
        self.date = ""
        """The Date of the latest reply, which tells the time by Koha's clock."""
        self._token = ""

    def close(self) -> None:
        self.http.close()

    def sign_in(self) -> None:
        form = {
            "grant_type": "client_credentials",
            "client_id": self.connection.client_id,
            "client_secret": self.connection.secret,
        }
        reply = self.http.request("POST", f"{self.root}/oauth/token", data=form, repeatable=True)
        self.date = reply.headers.get("Date", "")
        answer = decoded(reply)
        token = answer.get("access_token") if isinstance(answer, dict) else None
        if reply.status == 200 and isinstance(token, str) and token:
            self._token = token
            return
        if answer is not None and reply.status == 400:
            message = Message(
                "Koha does not accept API keys. "
                "Enable its system preference RESTOAuth2ClientCredentials."
            )
        elif answer is not None and reply.status in (401, 403):
            message = Message(
                "Koha does not know this client ID and secret. Check both, and that the API key "
                "has not been revoked."
            )
        else:
            message = Message(
                "Koha's REST API does not answer at this address (HTTP %(status)d). "
                "Enter the address of the staff site, without a path.",
                status=reply.status,
            )
        raise RemoteError(message)

    def call(
        self,
        method: str,
        path: str,
        *,
        params: Mapping[str, Any] | None = None,
        headers: Mapping[str, str] | None = None,
        data: bytes | None = None,
    ) -> Reply:
        """Only a GET is repeated when its reply is lost: Koha cannot tell a write from its echo."""
        for _attempt in range(2):
            if not self._token:
                self.sign_in()
            sent = {"Accept": JSON, **(headers or {}), "Authorization": f"Bearer {self._token}"}
            reply = self.http.request(
                method,
                self.root + path,
                params=params,
                headers=sent,
                data=data,
                repeatable=method == "GET",
            )
            if reply.status != 401:
                return _accepted(reply)
            self._token = ""
        raise RemoteError(
            Message(
                "Koha refuses the token that it has just given. "
                "Check that its web server passes the Authorization header on."
            )
        )

    def page(
        self, table: Table, where: Row, size: int, *, number: int = 1, accept: str = JSON
    ) -> Reply:
        """One page of a list, in the order of the table's key."""
        params = {"_order_by": table.column, "_per_page": size, "_page": number}
        if where:
            params["q"] = json.dumps(where, separators=(",", ":"))
        return self.call("GET", table.path, params=params, headers={"Accept": accept})

    def numbers(self, table: Table, where: Row, size: int, *, number: int = 1) -> list[int]:
        return [
            row[table.key] for row in _rows(self.page(table, where, size, number=number), table)
        ]

    def rows(self, table: Table, where: Row, after: int = 0) -> Iterator[Row]:
        """Paged by key, because offsets shift while people edit, and most lists give no total."""
        last = after
        while True:
            page = _rows(
                self.page(table, {**where, table.column: {">": last}}, ROWS_PER_PAGE), table
            )
            if page and page[0][table.key] <= last:
                raise _misunderstood(table)
            yield from page
            if len(page) < ROWS_PER_PAGE:
                return
            last = page[-1][table.key]

    def newest(self, table: Table) -> int:
        params = {"_order_by": f"-{table.column}", "_per_page": 1}
        rows = _rows(self.call("GET", table.path, params=params), table)
        return int(rows[0][table.key]) if rows else 0


def decoded(reply: Reply) -> Any:
    """The reply's JSON, or None."""
    with suppress(ValueError, RecursionError):
        return json.loads(reply.body)
    return None


def _rows(reply: Reply, table: Table) -> list[Row]:
    rows = decoded(reply)
    if isinstance(rows, list) and all(
        isinstance(row, dict) and isinstance(row.get(table.key), int) for row in rows
    ):
        return rows
    raise _misunderstood(table)


def _misunderstood(table: Table) -> RemoteError:
    return RemoteError(
        Message(
            "Koha's reply to %(path)s is not the list that was asked for. Test the connection.",
            path=table.path,
        )
    )


def _accepted(reply: Reply) -> Reply:
    if 200 <= reply.status < 300:
        return reply
    answer = decoded(reply) if reply.status == 403 else None
    if isinstance(answer, dict) and isinstance(needed := answer.get("required_permissions"), dict):
        names = [name if str(sub) == "1" else f"{name} › {sub}" for name, sub in needed.items()]
        raise Forbidden(
            Message(
                "The API key's account lacks the permission %(names)s. Grant it in Koha.",
                names=_line(", ".join(names)),
            )
        )
    raise Refused(reply)


def _reason(answer: Any) -> str:
    if isinstance(answer, dict):
        if answer.get("error"):
            return _line(answer["error"])
        answer = answer.get("errors")
    faults = [each for each in answer if isinstance(each, dict)] if isinstance(answer, list) else []
    return _line("; ".join(f"{each.get('path')}: {each.get('message')}" for each in faults))


def _line(text: object) -> str:
    shown = "".join(letter if letter.isprintable() else " " for letter in str(text))
    return shown[:LONGEST_REASON].rstrip(". ")
