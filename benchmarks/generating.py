"""Many distinct records from a few, keeping their skew.

Each copy has its own numbers, year and pages. Authors stay, and so do titles that were already
repeated, so common keys grow ten times commoner; a title that was unique gets other words.
"""

import random
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain

from records.record import Field, Record

_WORD = re.compile(r"(?<![\x1f\w])[A-Za-z]{5,}|(?<=\x1fa)[A-Za-z]{5,}")
_NUMBERED = frozenset(("001", "019", "035", "074", "086", "088", "856"))
_CHECKED = frozenset(("010", "020", "022", "024"))


class Multiplier:
    """The same 001 always varies in the same way, so a revision still matches its record."""

    def __init__(self, catalog: Sequence[Record]) -> None:
        titles = [record.first("245", "a") for record in catalog]
        self._common = {title for title, count in Counter(titles).items() if count > 1}
        self._words = list(chain.from_iterable(map(_WORD.findall, titles)))

    def copies(self, records: Sequence[Record], times: int) -> Iterator[Record]:
        yield from records
        for copy in range(1, times):
            yield from (self._vary(record, copy) for record in records)

    def _vary(self, record: Record, copy: int) -> Record:
        chance = random.Random(f"{record.control_number}/{copy}")
        shift, pages = chance.randrange(1, 40), chance.randrange(1, 300)
        retitle = record.first("245", "a") not in self._common
        fields = []
        for tag, original in record.fields:
            text = original
            if tag in _NUMBERED:
                text = re.sub(r"(?<!\x1f)\d+(?!.*\d)|\d{4,}", rf"\g<0>{copy}0{copy}", text)
            elif tag == "008" and text[7:11].isdigit():
                text = f"{text[:7]}{int(text[7:11]) - shift:04d}{text[11:]}"
            elif tag in ("260", "264"):
                text = re.sub(r"\b(19|20)\d\d\b", lambda year: str(int(year[0]) - shift), text)
            elif tag == "300":
                text = re.sub(r"\d+(?= (?:p\.|pages))", lambda n: str(int(n[0]) + pages), text)
            elif tag == "245" and retitle:
                text = _WORD.sub(lambda _word: chance.choice(self._words), text, count=2)
            if tag not in _CHECKED:
                fields.append(Field(tag, text))
        return record.with_fields(fields)


def exported(records: Sequence[Record], edition: int) -> Iterator[Record]:
    """The records with Koha's numbers. From one edition to the next, every hundredth changes."""
    for number, record in enumerate(records, 1):
        fields = [field for field in record.fields if field.tag != "999"]
        if number % 100 == 0:
            fields.append(Field.of("590", "  ", [("a", f"Edited {edition} times.")]))
        yield record.with_fields([*fields, Field.of("999", "  ", [("c", str(number))])])
