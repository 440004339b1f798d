"""A class number of ours gives way only to a real one of the same kind."""

import re

from records.merging.rules import Lookup
from records.record import subfield_values
from records.roles import ROLES

_DIGIT = re.compile(r"\d")


def keep_class_numbers(old: list[str], new: list[str], lookup: Lookup) -> None:
    """Acts on the tags that the rules protect from deletion."""
    for tag in ROLES[lookup.flavour].class_numbers:
        ours = [line for line in old if line.startswith(tag) and _is_real(line)]
        theirs = [line for line in new if line.startswith(tag)]
        if not ours or not theirs or lookup.rule(tag, "").switches.delete:
            continue
        offered = {_kind(line) for line in theirs if _is_real(line)}
        for line in theirs:
            if not _is_real(line) and line not in old:
                new.remove(line)
        if ends := [place + 1 for place, line in enumerate(new) if line.startswith(tag)]:
            staying = [line for line in ours if _kind(line) not in offered and line not in new]
            new[ends[-1] : ends[-1]] = staying


def _is_real(line: str) -> bool:
    """Vendors put "Internet Access", "[E]" or a blank where they have no number."""
    return any(map(_DIGIT.search, subfield_values(line, "a")))


def _kind(line: str) -> str:
    """The scheme of a document number, or whether a call number is the national library's."""
    if line.startswith("086"):
        return line[3:4].strip() or "".join(subfield_values(line, "2")) or "0"
    return "local" if line.startswith(("050", "060")) and line[4:5] == "4" else ""
