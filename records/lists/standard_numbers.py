"""The ISBNs and ISSNs in a row's cells."""

import re
from dataclasses import dataclass, field

from records import identifiers
from records.lists import numbers
from records.lists.columns import Layout, Role
from records.lists.table import Row


@dataclass(slots=True)
class StandardNumbers:
    isbns: list[str] = field(default_factory=list)
    issns: list[str] = field(default_factory=list)
    invalid: list[str] = field(default_factory=list)
    rounded: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, layout: Layout, role: Role, row: Row, *, serial: bool) -> StandardNumbers:
        found = cls()
        for place in layout.places.get(role, ()):
            heading = layout.row.cells[place].lower()
            expects_issn = "isbn" not in heading and (serial or "issn" in heading)
            for text in _values(row.cells[place] if place < len(row.cells) else ""):
                found._add(text, expects_issn=expects_issn, expects_isbn="isbn" in heading)
        return found

    def _add(self, text: str, *, expects_issn: bool, expects_isbn: bool) -> None:
        if numbers.is_rounded(text):
            self.rounded.append(text)
            return
        value = numbers.digits(text)
        # A spreadsheet drops leading zeros. Only the column can say how many there were.
        if re.fullmatch(r"\d{5,9}", value):
            is_issn = expects_issn or (not expects_isbn and len(value) == 8 and value[0] == "0")
            ambiguous = not expects_isbn and not identifiers.isbn(value.zfill(10))
            value = value.zfill(8 if is_issn or ambiguous else 10)
        if isbn := identifiers.isbn(value):
            self.isbns += [isbn] * (isbn not in self.isbns)
        elif issn := identifiers.issn(value):
            issn = f"{issn[:4]}-{issn[4:]}"
            self.issns += [issn] * (issn not in self.issns)
        elif re.search(r"\d{3}", text):
            self.invalid.append(" ".join(text.split()))


def _values(cell: str) -> list[str]:
    if numbers.THOUSANDS.fullmatch(cell) or numbers.EXPONENT.fullmatch(cell):
        return [cell]
    parts = re.split(r"[;|,/\n]|(?<=[\dXx]{10})\s+(?=\d{9})", cell)
    return [part.strip() for part in parts if part.strip()]
