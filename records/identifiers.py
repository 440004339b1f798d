"""Standard numbers in one canonical form each, or an empty string when there is no valid number.

A wrong number is worse than none, because it joins unrelated records. So check digits are
verified, and stand-ins such as 0000000000 are refused although they pass the check.
"""

import re
import unicodedata
from functools import lru_cache
from operator import mul

lazy from stdnum import ean
lazy from stdnum import isbn as standard_isbn
lazy from stdnum import issn as standard_issn

_DASHES = re.compile("[\u00ad\u2010-\u2015\u2212]")

_ISBN_LABEL = re.compile(r"E?I?SBN(?:[- ]?1[03](?=[: ]))?")
_ISBN = re.compile(
    r"""
    (?<![0-9A-Z]) (?<![0-9]-)
    (?: 97[89] (?:[- ]?[0-9]){10}
      | [0-9] (?:[- ]?[0-9]){7,8} (?:[- ]?[0-9] | -?X | \ X\b)  # ten characters, or an SBN's nine
    )
    (?!-?[0-9])
    """,
    re.VERBOSE,
)
# One digit typed ten times always passes the check.
_ISBN_PLACEHOLDERS = {digit * 10 for digit in "0123456789"}

_ISSN = re.compile(r"(?<![0-9])(?<![0-9]-)([0-9]{4}) ?-? ?([0-9]{3})([0-9X])(?!-?[0-9])")
_ISSN_PLACEHOLDERS = {"0000000", "9999999"}

_LCCN_LABEL = re.compile(r"^(?:(?:https?://)?lccn\.loc\.gov/|info:lccn/|lccn:?|\(dlc\))")
_LCCN = re.compile(r"[a-z]{0,3}[0-9]{8}|[a-z]{0,2}[0-9]{10}")

_OCLC = re.compile(
    r"""
    (?: \(?\ *ocolc\ *\)?\ * (?:ocm|ocn|on|ocl7)?
      | ocm | ocn | ocl7
      | on (?=[0-9]{10})  # a shorter number after these common letters is some vendor's own
    )
    \ * ([0-9]+)
    (?: [.\\]? | \ +\(.* | (?<=[0-9]{7}) \ [0-9]{6} )  # old records follow the number with a date
    """,
    re.VERBOSE,
)
_OCLC_PLACEHOLDERS = {"9" * length for length in range(8, 13)}

_TRADE_NUMBER = re.compile(r"\s*(?:ISMN|EAN|UPC)?[\s:]*(M?(?:[- ]?[0-9]){9,14})(?![- ]?[0-9A-Z])")
_DOI = re.compile(r"\b10\.[0-9]{4,9}/\S+")
_SUDOC = re.compile(r"(?:https?://(?:www\.)?sudoc\.fr/|(?:sudoc|abes) +)([0-9]{8}[0-9x])")
SEPARATORS = re.compile(r"[\W_]+")


def isbn(text: str) -> str:
    """The first valid ISBN in the text, as 13 digits."""
    if len(text) == 13 and text.isascii() and text.isdigit():
        return _checked_isbn(text)
    text = _plain(text).upper()
    if "SBN" in text:
        text = _ISBN_LABEL.sub(" ", text)
    for found in _ISBN.findall(text):
        if number := _checked_isbn(found.replace("-", "").replace(" ", "")):
            return number
    return ""


def isbn10(isbn13: str) -> str:
    """The ten-character form of an ISBN. Numbers beginning 979 have none."""
    number = isbn(isbn13)
    return standard_isbn.to_isbn10(number) if number.startswith("978") else ""


def issn(text: str) -> str:
    """The first valid ISSN in the text, as eight characters with no hyphen."""
    for left, right, check in _ISSN.findall(_plain(text).upper()):
        body: str = left + right
        if body not in _ISSN_PLACEHOLDERS and standard_issn.calc_check_digit(body) == check:
            return f"{body}{check}"
    return ""


def lccn(text: str) -> str:
    """The Library of Congress's normal form, in which the prefix is part of the number."""
    number = _LCCN_LABEL.sub("", _plain(text).lower().replace(" ", "")).partition("/")[0]
    year, hyphen, serial = number.partition("-")
    if hyphen:
        if not serial.isdigit() or len(serial) > 6:
            return ""
        number = year + serial.zfill(6)
    if not _LCCN.fullmatch(number) or number.endswith(("000000", "99999999")):
        return ""
    return number


def oclc(text: str) -> str:
    """The digits of a number marked as OCLC's, without leading zeros."""
    found = _OCLC.fullmatch(text.lower()) or _OCLC.fullmatch(_plain(text).lower())
    if not found or found[1] in _OCLC_PLACEHOLDERS:
        return ""
    return found[1].lstrip("0")


def product_number(text: str) -> str:
    """A valid UPC, EAN or ISMN as 13 digits, or a DOI in lower case. An ISBN is none of these."""
    if found := _DOI.search(text):
        return found[0].lower().rstrip(".,;")
    found = _TRADE_NUMBER.match(_plain(text).upper())
    number = found[1].replace("-", "").replace(" ", "").replace("M", "9790") if found else ""
    if len(number) not in (12, 13, 14) or len(set(number)) < 3:
        return ""
    number = number.lstrip("0").zfill(13)
    is_isbn = number.startswith(("978", "979")) and not number.startswith("9790")
    return number if ean.calc_check_digit(number[:-1]) == number[-1] and not is_isbn else ""


def _plain(text: str) -> str:
    """The text with a word processor's dashes, spaces and wide digits made ordinary."""
    if not text.isascii():
        text = _DASHES.sub("-", unicodedata.normalize("NFKC", text))
    return " ".join(text.split())


# A record's numbers are asked for several times in a row, by indexes, matchpoints and checks.
@lru_cache(maxsize=8192)
def _checked_isbn(number: str) -> str:
    if len(number) == 13:
        body = number[:12]
        valid = body.startswith(("978", "979")) and ean.calc_check_digit(body) == number[12]
    else:
        number = number.zfill(10)
        body = "978" + number[:9]
        # Many other numbers are tried as ISBNs, and stdnum takes far longer to refuse one.
        total = sum(map(mul, map("0123456789X".index, number), range(1, 11), strict=False))
        valid = total % 11 == 0 and number not in _ISBN_PLACEHOLDERS
        number = body + ean.calc_check_digit(body) if valid else ""
    return number if valid else ""


def sudoc(text: str) -> str:
    """The PPN in a Sudoc address, or after the name of Sudoc or of its agency."""
    found = _SUDOC.fullmatch(text.strip().casefold())
    return found[1] if found else ""


def control_number(text: str) -> str:
    """The form in which two control numbers or barcodes are compared."""
    text = text.casefold()
    if text.isalnum() and text[0] != "o":
        return text
    if number := oclc(text):
        return f"ocolc {number}"
    return SEPARATORS.sub(" ", text).strip()
