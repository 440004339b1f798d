"""Which addresses Dovetail will ask, and how to name one without giving away a key in it."""

import ipaddress
from typing import NamedTuple
from urllib.parse import urlsplit

from core.remote.errors import BadAddress
from records.messages import Message

_PORTS = {"http": 80, "https": 443}


class Origin(NamedTuple):
    scheme: str
    host: str
    port: int

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        port = "" if self.port == _PORTS[self.scheme] else f":{self.port}"
        return f"{self.scheme}://{host}{port}"

    @property
    def loopback(self) -> bool:
        try:
            return ipaddress.ip_address(self.host).is_loopback
        except ValueError:
            return self.host == "localhost"


def origin(url: str) -> Origin:
    """The part of an address that is safe to show."""
    malformed = BadAddress(Message("That is not a web address. Write it as https://HOST/PATH."))
    try:
        parts = urlsplit(url)
        port = parts.port
    except ValueError:
        raise malformed from None
    # Parsers disagree about which host an address with a backslash or a space names.
    odd = "\\" in url or " " in url or not url.isprintable()
    if odd or parts.scheme not in _PORTS or not parts.hostname or port == 0:
        raise malformed
    if "@" in parts.netloc:
        raise BadAddress(
            Message("The address holds a user name or password. Give it without them.")
        )
    return Origin(parts.scheme, parts.hostname, port or _PORTS[parts.scheme])


def check(url: str, insecure: bool = False) -> None:
    """Refuse an address that is malformed, or that others on the network could listen in on."""
    place = origin(url)
    if place.scheme == "http" and not (insecure or place.loopback):
        raise BadAddress(
            Message(
                "%(place)s is plain HTTP, which others on the network can read and alter. "
                "Use https://, or allow plain HTTP (--insecure).",
                place=place,
            )
        )


def may_follow(url: str, target: str) -> bool:
    """Whether a redirect stays with the same server, so that credentials may go along."""
    here, there = origin(url), origin(target)
    upgrade = (here.scheme, there.scheme, there.port) == ("http", "https", 443)
    return here == there or (upgrade and here.host == there.host)
