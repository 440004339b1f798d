"""An index's kind turns text into keys, the same way for stored and for sought values."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from hashlib import blake2b

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from records import identifiers
from records.folding import fold
from records.links import link_key, split_proxy
from records.record import Flavour, Record

LONGEST_KEY = 120
OCLC_WITNESSES = ("003", "035")
"""The fields that tell whether a bare 001 is OCLC's."""

_YEAR = re.compile(r"(?<!\d)[12]\d{3}(?!\d)", re.ASCII)
_HANDLE = re.compile(
    r"https?://hdl\.handle\.net/2027/([a-z0-9]+\.[^\s?#\0]+)\S*|(?!www\.)([a-z0-9]+\.[^\s\0]+)"
)
_SDR = re.compile(r"sdr-([^\0]+)")


class Kind(TextChoices):
    TEXT = "text", _("Text: case, accents and punctuation do not count")
    CONTROL = "control", _("Control number: case and punctuation do not count")
    ISBN = "isbn", _("ISBN: valid numbers, with 10 and 13 digits alike")
    ISSN = "issn", _("ISSN: valid numbers")
    LCCN = "lccn", _("LCCN: with its prefix")
    OCLC = "oclc", _("OCLC number: only where marked as OCLC's")
    PPN = "ppn", _("PPN: in UNIMARC only where marked as Sudoc's")
    STANDARD = "standard", _("Standard number: an ISBN or any other number")
    PRODUCT = "product", _("UPC, EAN, ISMN or DOI: valid numbers, in any of their forms")
    YEAR = "year", _("Year: the first four-digit year")
    URL = "url", _("Link: http and https alike")
    PROXIED = "proxied", _("Link behind a proxy: the address without the proxy's prefix")
    HEADING = "heading", _("Authority heading: text, within one type of heading")
    HANDLE = "handle", _("HathiTrust handle, by itself or in a hdl.handle.net/2027 link")
    SDR = "sdr", _("HathiTrust member's number, which begins sdr-")
    DERIVED = "derived", _("Derived: keys made from the description, for comparisons")


def standard_number(text: str) -> str:
    return identifiers.isbn(text) or identifiers.SEPARATORS.sub("", text.casefold())


def year(text: str) -> str:
    found = _YEAR.search(text)
    return found[0] if found else ""


def proxied_url(text: str) -> str:
    prefix, address = split_proxy(text)
    return link_key(address) if prefix else ""


def handle(text: str) -> str:
    found = _HANDLE.fullmatch(text.strip().lower())
    return (found[1] or found[2]) if found else ""


def sdr_number(text: str) -> str:
    found = _SDR.fullmatch(text.strip().lower())
    return found[1] if found else ""


def _mark_oclc(text: str, tag: str, record: Record) -> str:
    """Bare digits are an OCLC number only where their place in the record says so."""
    if tag == "007I":
        # The German National Library names the agency by a letter, joined here to the number.
        return f"(OCoLC){text[2:]}" if text.startswith("o ") else ""
    if not text.strip().isdigit():
        return text
    if tag == "001":
        # Library systems often put their own number in 001, move OCLC's to 035, and leave the 003.
        vouched = record.control("003").strip().casefold() == "ocolc" and not any(
            map(identifiers.oclc, record.values("035", "a"))
        )
    else:
        vouched = tag in ("019", "003O") and record.flavour is not Flavour.UNIMARC
    return f"(OCoLC){text.strip()}" if vouched else ""


def _mark_ppn(text: str, tag: str, record: Record) -> str:
    """Keep Sudoc's numbers apart, since other PICA catalogues give the same ones to other books."""
    if record.flavour is not Flavour.UNIMARC:
        return text
    number = identifiers.sudoc(text)
    return number and f"sudoc {number}"


# UNIMARC's 2XX headings under the last two digits of the MARC 21 tag for the same thing.
_UNIMARC_HEADINGS = {"00": "00", "20": "00", "10": "10", "15": "51", "30": "30", "80": "55"}


def _mark_heading(text: str, tag: str, record: Record) -> str:
    """The planet Mercury (151) is not the element (150), so the type is part of the key."""
    heading_type = tag[1:]
    if record.flavour is Flavour.UNIMARC:
        heading_type = _UNIMARC_HEADINGS.get(heading_type, heading_type)
    return f"x{heading_type} {text}" if fold(text) else ""


@dataclass(frozen=True, slots=True)
class Keying:
    """How one kind makes a key.

    With `per_subfield`, each subfield is a number of its own (020 $a…$z…), not part of a phrase.
    """

    normalise: Callable[[str], str]
    per_subfield: bool = False
    mark: Callable[[str, str, Record], str] | None = None
    implied: str = ""

    def key(self, text: str, tag: str, record: Record) -> str:
        """The key for text taken from this tag of this record; empty if it gives none."""
        if self.mark:
            text = self.mark(text, tag, record)
        key = self.normalise(text) if text else ""
        return key if len(key) <= LONGEST_KEY else shorten(key)

    def keys(self, texts: Iterable[str], tag: str, record: Record) -> list[str]:
        """`key` for each of many texts."""
        if self.mark:
            texts = [self.mark(text, tag, record) for text in texts]
        normalise = self.normalise
        keys = [text and normalise(text) for text in texts]
        return [key if len(key) <= LONGEST_KEY else shorten(key) for key in keys]

    def sought(self, text: str) -> str:
        """The key for what somebody typed, who need not mark a number as OCLC's or as sdr-."""
        text = text.strip()
        return shorten(self.normalise(text) or self.normalise(self.implied + text))


def shorten(key: str) -> str:
    """Fit a key in a database index while the whole of it still decides equality."""
    if len(key) <= LONGEST_KEY:
        return key
    return f"{key[: LONGEST_KEY - 17]}…{blake2b(key.encode(), digest_size=8).hexdigest()}"


KEYINGS = {
    Kind.TEXT: Keying(fold),
    Kind.CONTROL: Keying(identifiers.control_number),
    Kind.ISBN: Keying(identifiers.isbn, per_subfield=True),
    Kind.ISSN: Keying(identifiers.issn, per_subfield=True),
    Kind.LCCN: Keying(identifiers.lccn, per_subfield=True),
    Kind.OCLC: Keying(identifiers.oclc, per_subfield=True, mark=_mark_oclc, implied="(OCoLC)"),
    Kind.PPN: Keying(identifiers.control_number, mark=_mark_ppn),
    Kind.STANDARD: Keying(standard_number, per_subfield=True),
    Kind.PRODUCT: Keying(identifiers.product_number, per_subfield=True),
    Kind.PROXIED: Keying(proxied_url, per_subfield=True, implied="http://proxy/login?url="),
    Kind.YEAR: Keying(year),
    Kind.URL: Keying(link_key, per_subfield=True),
    Kind.HANDLE: Keying(handle, per_subfield=True),
    Kind.SDR: Keying(sdr_number, per_subfield=True, implied="sdr-"),
    Kind.DERIVED: Keying(str.strip),
    Kind.HEADING: Keying(fold, mark=_mark_heading),
}
