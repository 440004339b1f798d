"""Comparing years. A range becomes the few beginnings that its years have: 19, 200, 2010."""

import re

from catalog.search.ccl import QueryError, Term
from catalog.search.conditions import Condition, Phrase, any_of
from records.messages import Message

FIRST, LAST = 1000, 2999
_RANGE = re.compile(r"(\d{1,4})?\s*([-–])?\s*(\d{1,4})?", re.ASCII)


def condition(term: Term, relation: str, mark: str) -> Condition:
    text = " ".join(atom.text for atom in term.atoms)
    found = _RANGE.fullmatch(text)
    start, dash, end = found.groups() if found else (None, None, None)
    if not (start or end) or (dash and relation != "=") or (end and not dash):
        raise QueryError(
            Message("“%(text)s” is not a year, or a range such as 1980-1990.", text=text),
            term.atoms[0].position,
        )
    if term.atoms[-1].truncated and not dash:
        return Phrase((f"{mark}{start}",), truncated=True)
    low, high = int(start or FIRST), int(end or LAST) if dash else int(start or 0)
    low, high = {
        "=": (low, high),
        ">=": (low, LAST),
        ">": (low + 1, LAST),
        "<=": (FIRST, low),
        "<": (FIRST, low - 1),
    }[relation]
    starts = beginnings(max(low, FIRST), min(high, LAST))
    return any_of(Phrase((mark + each,), truncated=len(each) < 4) for each in starts)


def beginnings(low: int, high: int) -> list[str]:
    found = []
    while low <= high:
        digits = max(n for n in range(4) if low % 10**n == 0 and low + 10**n - 1 <= high)
        found.append(str(low // 10**digits))
        low += 10**digits
    return found
