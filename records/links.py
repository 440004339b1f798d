"""Web addresses, and the proxies that libraries put before them."""

import re
from urllib.parse import unquote

from records.record import Field, Flavour, Record
from records.roles import ROLES, address_code

# EZproxy's login?url=, OpenAthens' redirector, and their like: the address comes last, whole.
_PREFIX = re.compile(
    r"https?://[^/?#\s]+[^?#\s]*?"
    r"(?:\?(?:[^#\s]*?&)??(?:q?url|target|uri|link|dest(?:ination)?)=|/(?=https?://))"
    r"(?=https?(?::|%3a))",
    re.IGNORECASE,
)
_ADDRESS = re.compile(r"(?:https?://)?(?:www\.)?([^/?#]*)(.*)", re.IGNORECASE | re.DOTALL)
_NOT_THE_RESOURCE = re.compile(
    r"cover|thumbnail|image|contents|inhalt|sommaire|table des|indice|publisher|verlag|descr"
    r"|biograph|sample|review|rezension|abstract|klappentext|errat|finding aid|bookplate",
    re.IGNORECASE,
)


def split_proxy(address: str) -> tuple[str, str]:
    """The proxy's prefix, which may be empty, and the address behind it."""
    address = address.strip()
    found = _PREFIX.match(address) if address.lower().count("http") > 1 else None
    if not found:
        return "", address
    rest = address[found.end() :]
    return found[0], rest if "://" in rest[:8] else unquote(rest)


def own_links(record: Record) -> list[str]:
    """The addresses of the thing itself, and not of its cover or contents, without any proxy."""
    fields = (Field(t, text) for t in ROLES[record.flavour].own_links for text in record.texts(t))
    own = fields if record.flavour is Flavour.PICA else filter(is_own, fields)
    return [split_proxy(address)[1] for each in own for address in each.values("u")]


def link_key(address: str) -> str:
    """The same for http and https, with and without "www." or a final slash."""
    found = _ADDRESS.fullmatch(address.strip().replace("\0", ""))
    return found[1].lower() + found[2].rstrip("/") if found else ""


def address_key(address: str) -> str:
    """The `link_key` of the address behind any proxy."""
    return link_key(split_proxy(address)[1])


def address_of(field: Field) -> str:
    """The `address_key` of a link field's first address. Any other field has none."""
    code = address_code(field)
    return address_key(field.values(code)[0]) if code else ""


def share_a_link(one: Record, other: Record) -> bool:
    return not set(map(link_key, own_links(one))).isdisjoint(map(link_key, own_links(other)))


def is_own(field: Field) -> bool:
    return field.text[1:2] != "2" and not _NOT_THE_RESOURCE.search(" ".join(field.values("3")))
