"""Asking an OAI-PMH repository, and following a list to its end."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from lxml import etree

from core.remote import addresses
from core.remote.errors import RemoteError
from core.remote.http import Client
from ils.models import Connection
from ils.oai import replies
from ils.oai.replies import Listing, NotOai
from records.messages import Message

USUAL_PREFIXES = ("marc21", "marcxml")
MOST_IDLE_PAGES = 1000


class OaiError(RemoteError):
    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code


@dataclass(frozen=True, slots=True)
class Identity:
    name: str
    takes_seconds: bool
    keeps_deletions: bool


class Repository:
    def __init__(self, connection: Connection, client: Client) -> None:
        self.client = client
        self.url = connection.url
        self.place = addresses.origin(self.url)
        self.prefixes = (connection.oai_prefix,) if connection.oai_prefix else USUAL_PREFIXES
        self.set = connection.oai_set
        shown = set(re.split(r"[/?&=]", connection.address))
        self.keys = {part for part in re.split(r"[/?&=]", self.url) if len(part) > 3} - shown

    def identify(self) -> Identity:
        """Anything but the standard's own words, such as Evergreen's, is taken for the weaker."""
        found = self._ask({"verb": "Identify"}).find("{*}Identify")
        if found is None:
            raise self._not_oai(Message("without a description of the repository"))
        return Identity(
            self.quoted(found.findtext("{*}repositoryName", "")) or str(self.place),
            found.findtext("{*}granularity", "").strip() == "YYYY-MM-DDThh:mm:ssZ",
            found.findtext("{*}deletedRecord", "").strip() == "persistent",
        )

    def listings(self, since: str = "") -> Iterator[Listing]:
        listing = self._first(since)
        turns: set[tuple[str, str]] = set()
        openers = {""}
        idle = 0
        while listing.token:
            # Some servers keep one token for a whole list, so a repeat alone is not a loop.
            opener = listing.items[0].identifier if listing.items else ""
            idle = idle + 1 if opener in openers else 0
            if (listing.token, opener) in turns or idle > MOST_IDLE_PAGES:
                raise OaiError(
                    Message(
                        "The list from %(place)s goes round in a circle. Tell whoever runs it.",
                        place=self.place,
                    )
                )
            turns.add((listing.token, opener))
            openers.add(opener)
            yield listing
            listing = self._list({"resumptionToken": listing.token})
        yield listing

    def quoted(self, text: str) -> str:
        """The server's words, fit to show. It may repeat the key that is in its address."""
        for key in sorted(self.keys, key=len, reverse=True):
            text = text.replace(key, "…")
        return " ".join(text.split())[:200].rstrip(".")

    def _first(self, since: str) -> Listing:
        arguments = {name: value for name, value in (("from", since), ("set", self.set)) if value}
        for prefix in self.prefixes[:-1]:
            try:
                return self._list({"metadataPrefix": prefix, **arguments})
            except OaiError as error:
                if error.code not in ("cannotDisseminateFormat", "badArgument"):
                    raise
        return self._list({"metadataPrefix": self.prefixes[-1], **arguments})

    def _list(self, arguments: dict[str, str]) -> Listing:
        try:
            return replies.listing(self._ask({"verb": "ListRecords", **arguments}))
        except NotOai as kind:
            raise self._not_oai(str(kind)) from None

    def _ask(self, arguments: dict[str, str]) -> etree._Element:
        reply = self.client.request("GET", self.url, params=arguments, repeatable=True)
        try:
            root = replies.parse(reply.body)
        except NotOai as kind:
            failure = self._not_oai(str(kind)) if reply.status == 200 else self._http(reply.status)
            raise failure from None
        # FOLIO sends the protocol's errors, even noRecordsMatch, under HTTP 400, 404 and 422.
        errors = replies.errors(root)
        for code, text in errors.items():
            if code != "noRecordsMatch":
                raise self._refusal(code, text)
        if reply.status != 200 and not errors:
            raise self._http(reply.status)
        return root

    def _refusal(self, code: str, text: str) -> OaiError:
        remedies = {
            "cannotDisseminateFormat": Message("Give the prefix under which it offers MARCXML."),
            "noSetHierarchy": Message("Leave the set empty."),
            "badResumptionToken": Message(
                "It keeps losing its place in the list. Sync again later."
            ),
        }
        message = Message(
            "%(place)s refused the request (%(cause)s). %(remedy)s",
            place=self.place,
            cause=self.quoted(f"{code}: {text}" if text.strip() else code),
            remedy=remedies.get(code) or Message("Check the address, the prefix and the set."),
        )
        return OaiError(message, code)

    def _http(self, status: int) -> OaiError:
        if status in (401, 403):
            remedy = Message("Check any key in the address, and that this machine may harvest.")
        elif status >= 500:
            remedy = Message("Try again later, or look in that system's log.")
        else:
            remedy = Message("Check the address, and that OAI-PMH is switched on there.")
        return OaiError(
            Message(
                "%(place)s answered with HTTP %(status)d. %(remedy)s",
                place=self.place,
                status=status,
                remedy=remedy,
            )
        )

    def _not_oai(self, kind: str) -> OaiError:
        return OaiError(
            Message(
                "A reply from %(place)s is not whole OAI-PMH: it is %(kind)s. "
                "Check the address, or sync again later.",
                place=self.place,
                kind=kind,
            )
        )
