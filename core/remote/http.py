"""An HTTP client that a slow, huge, busy or misdirecting server cannot lead astray."""

import io
import socket
import ssl
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from importlib.metadata import version
from typing import IO, Any
from urllib.parse import urljoin

import requests
from django.conf import settings
from django.utils.http import parse_http_date_safe
from requests.utils import get_environ_proxies
from urllib3.exceptions import HTTPError

from core.remote import addresses, errors, transport
from core.remote.addresses import Origin
from core.remote.errors import RemoteError, ReplyLost, Unreachable
from records.messages import Message

__all__ = ["Client", "RemoteError", "Reply", "ReplyLost", "Unreachable"]

MEGABYTE = 1024 * 1024
CONNECT_SECONDS = 20
MOST_TRIES = 5
MOST_REDIRECTS = 5
LONGEST_WAIT = 600  # seconds

_REDIRECTS = (301, 302, 303, 307, 308)
_GATEWAY_FAILURES = (502, 503, 504)


@dataclass(frozen=True, slots=True)
class Reply:
    status: int
    headers: Mapping[str, str] = field(repr=False)
    """Names are in any case."""
    body: bytes = field(repr=False)


class Client:
    """Keeps its connections open between requests. Any other status is the caller's to judge."""

    def __init__(
        self,
        *,
        seconds: float | None = None,
        most_bytes: int | None = None,
        tries: int = MOST_TRIES,
        sleep: Callable[[float], object] | None = None,
    ) -> None:
        self.seconds = seconds or settings.DOVETAIL_REPLY_SECONDS
        self.most_bytes = most_bytes or int(settings.DOVETAIL_REPLY_MEGABYTES * MEGABYTE)
        self.tries = tries
        self.sleep = sleep or pause
        self._adapter = transport.Adapter()
        self._headers = {
            "User-Agent": f"Dovetail/{version('dovetail')}",
            "Accept-Encoding": "gzip",
        }

    def close(self) -> None:
        self._adapter.close()

    def request(
        self,
        method: str,
        url: str,
        *,
        params: Mapping[str, Any] | None = None,
        headers: Mapping[str, str] | None = None,
        data: bytes | Mapping[str, str] | None = None,
        repeatable: bool,
    ) -> Reply:
        """`repeatable` says that carrying the request out twice does no harm."""
        body = io.BytesIO()
        asked = requests.Request(method, url, headers, data=data, params=params)
        return replace(self._follow(asked, body, repeatable), body=body.getvalue())

    def download(
        self,
        url: str,
        file: IO[bytes],
        *,
        params: Mapping[str, Any] | None = None,
        headers: Mapping[str, str] | None = None,
    ) -> Reply:
        """GET into a seekable file, whose content is replaced. The reply's `body` is empty."""
        return self._follow(requests.Request("GET", url, headers, params=params), file, True)

    def _follow(self, asked: requests.Request, sink: IO[bytes], repeatable: bool) -> Reply:
        place = addresses.origin(asked.url)
        asked.headers = {**self._headers, **asked.headers}
        for _hop in range(MOST_REDIRECTS + 1):
            reply = self._persist(asked, sink, repeatable)
            if reply.status not in _REDIRECTS or "Location" not in reply.headers:
                return reply
            asked.url, asked.params = _redirect(asked, reply.headers["Location"]), {}
        raise errors.Redirected(
            Message("%(place)s redirects in a circle. Check the address.", place=place)
        )

    def _persist(self, asked: requests.Request, sink: IO[bytes], repeatable: bool) -> Reply:
        place = addresses.origin(asked.url)
        tried = 0
        while True:
            tried += 1
            wait = float(2 ** (tried - 1))
            try:
                reply = self._exchange(asked, place, sink)
                asked_wait = _retry_after(reply)
                # A bare 503 may come from a proxy that gave up on a request still under way.
                if reply.status == 429 or (reply.status == 503 and asked_wait is not None):
                    wait = wait if asked_wait is None else asked_wait
                    raise _busy(place, reply.status)
                if reply.status in _GATEWAY_FAILURES:
                    raise ReplyLost(
                        Message(
                            "%(place)s is not answering (HTTP %(status)d). Try again later.",
                            place=place,
                            status=reply.status,
                        )
                    )
            except errors.Untrusted, errors.TooSlow, errors.TooLarge:
                raise
            except (errors.Busy, Unreachable, ReplyLost) as error:
                harmless = repeatable or isinstance(error, errors.Busy)
                if not harmless or tried >= self.tries or wait > LONGEST_WAIT:
                    raise
            else:
                return reply
            self.sleep(wait)

    def _exchange(self, asked: requests.Request, place: Origin, sink: IO[bytes]) -> Reply:
        sink.seek(0)
        sink.truncate()
        failure = reply = None
        with transport.limited_to(self.seconds) as exchange:
            try:
                with self._adapter.send(
                    asked.prepare(),
                    stream=True,
                    timeout=(CONNECT_SECONDS, self.seconds + 1),
                    proxies={} if place.loopback else get_environ_proxies(asked.url),
                ) as response:
                    for piece in response.iter_content(64 * 1024):
                        if sink.tell() + len(piece) > self.most_bytes:
                            raise self._too_large(place)
                        sink.write(piece)
                    reply = Reply(response.status_code, response.headers, b"")
            except (requests.RequestException, HTTPError, ValueError) as error:
                # Their messages quote the address and the headers, so none is passed on.
                failure = error
        if not exchange.sent:
            raise _unreachable(place, failure)
        if exchange.overdue:
            raise errors.TooSlow(
                Message(
                    "%(place)s took more than %(limit)g seconds over one reply. "
                    "Try again later, or raise DOVETAIL_REPLY_SECONDS.",
                    place=place,
                    limit=self.seconds,
                )
            )
        if reply is None:
            raise ReplyLost(
                Message(
                    "The reply from %(place)s broke off. Check the network, then try again.",
                    place=place,
                )
            )
        return reply

    def _too_large(self, place: Origin) -> errors.TooLarge:
        return errors.TooLarge(
            Message(
                "A reply from %(place)s is larger than %(limit)g MB. "
                "Have it send smaller pages, or raise DOVETAIL_REPLY_MEGABYTES.",
                place=place,
                limit=self.most_bytes / MEGABYTE,
            )
        )


def pause(seconds: float) -> None:
    time.sleep(seconds)


def _redirect(asked: requests.Request, location: str) -> str:
    try:
        target = urljoin(asked.url, location.replace(" ", "%20"))
        there = str(addresses.origin(target))
    except ValueError, errors.BadAddress:
        there = Message("an unusable address")
    else:
        if asked.method == "GET" and addresses.may_follow(asked.url, target):
            return target
    raise errors.Redirected(
        Message(
            "%(place)s redirects to %(there)s, and Dovetail does not follow it there. "
            "Enter the address at which the system itself answers.",
            place=addresses.origin(asked.url),
            there=there,
        )
    )


def _retry_after(reply: Reply) -> float | None:
    value = reply.headers.get("Retry-After", "").strip()
    if value.isascii() and value.isdigit():
        return float(value)
    if (then := parse_http_date_safe(value)) is None:
        return None
    # By the server's own clock, which may differ from ours.
    return max(0, then - (parse_http_date_safe(reply.headers.get("Date", "")) or time.time()))


def _busy(place: Origin, status: int) -> errors.Busy:
    return errors.Busy(
        Message(
            "%(place)s is busy or closed for maintenance (HTTP %(status)d). Try again later.",
            place=place,
            status=status,
        )
    )


def _unreachable(place: Origin, error: BaseException | None) -> Unreachable:
    cause = Message("no connection could be made")
    while error:
        if isinstance(error, ssl.SSLCertVerificationError):
            return errors.Untrusted(
                Message(
                    "The certificate of %(place)s cannot be verified: %(cause)s. If your own "
                    "authority signed it, set DOVETAIL_CA_FILE to that authority's certificate.",
                    place=place,
                    cause=error.verify_message.rstrip("."),
                )
            )
        if isinstance(error, ssl.SSLError):
            cause = Message("it does not answer in HTTPS")
        elif isinstance(error, socket.gaierror):
            cause = Message("no host has that name")
        elif isinstance(error, ConnectionRefusedError):
            cause = Message("the connection was refused")
        error = error.__cause__ or error.__context__
    return Unreachable(
        Message(
            "Cannot reach %(place)s: %(cause)s. Check the address and the network.",
            place=place,
            cause=cause,
        )
    )
