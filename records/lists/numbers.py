"""Numbers in cells, after whatever a spreadsheet has done to them."""

import re
from datetime import date, timedelta

EXPONENT = re.compile(r"(\d)(?:[.,](\d+))?E\+?(\d\d?)", re.IGNORECASE)
THOUSANDS = re.compile(r"(\d{1,3}(?:[,.'\u2019\s]\d{3})+|\d+)(?:[.,]00?)?")
_ROUNDED_ISBN = re.compile(r"97[89]\d{3}0{7}")
_YEAR = re.compile(r"(?<!\d)(?:1[4-9]|20)\d\d(?=(?:[01]\d[0-3]\d)?(?!\d))")
_EXCEL_EPOCH = date(1899, 12, 30)


def digits(text: str) -> str:
    """The digits of a formatted number, where the format has kept them all."""
    if found := EXPONENT.fullmatch(text):
        kept = found[1] + (found[2] or "")
        return kept if len(kept) == int(found[3]) + 1 else text
    if found := THOUSANDS.fullmatch(text):
        return re.sub(r"\D", "", found[1])
    return text


def year(text: str) -> str:
    """The year in a date. Five digits are a spreadsheet's count of days."""
    text = digits(text)
    if re.fullmatch(r"[1-5][0-9]{4}", text):
        return str((_EXCEL_EPOCH + timedelta(int(text))).year)
    found = _YEAR.search(text)
    return found[0] if found else ""


def is_rounded(text: str) -> bool:
    """Whether its last digits are lost. One such ISBN in ten still passes its check."""
    number = digits(text)
    return bool(EXPONENT.fullmatch(number) or _ROUNDED_ISBN.fullmatch(number))
