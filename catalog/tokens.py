"""The words of a record, as the one text that the database's inverted index is given.

A word carries the id of its index (`_1c_hugo`), except in the index that searches everywhere. A
lone underscore stands between fields, so that a phrase cannot span two.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from records.description.words import UNSPACED
from records.folding import fold

BOUNDARY = "_"
LONGEST_WORD = 80
# PostgreSQL cannot index more than a megabyte for one row.
LONGEST_TEXT = 250_000

_BREAK = "\x1e"
_GROUP_BREAK = "\x1f"
_ELISION = re.compile(r"['’](?<=\b[dlDLjJ]['’])(?=[^\W\d])")
_NON_FILING_MARKS = re.compile("[\x88\x89\x98\x9c]")
_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")
_KEPT = {ord(_BREAK): _BREAK, ord(_GROUP_BREAK): _GROUP_BREAK, ord("+"): "+", ord("#"): "#"}
_ASCII = bytes(
    ord(_KEPT.get(code) or (chr(code).lower() if chr(code).isalnum() else " "))
    for code in range(128)
) + bytes(range(128, 256))


def prefix(index_id: int, *, everywhere: bool) -> str:
    return "" if everywhere else f"_{index_id:x}_"


def split(text: str) -> list[str]:
    """The words of a query or of one field, folded as they are in the index."""
    return _plain(text.replace(_BREAK, " ")).split()


def joined(groups: Sequence[Sequence[str]], marks: Sequence[str]) -> str:
    """Each group's words with its mark, and a boundary around each field."""
    parts = [BOUNDARY]
    # Folding everything at once costs less than folding each group.
    folded = _plain(_GROUP_BREAK.join(map(_BREAK.join, groups))).replace(_BREAK, " _ ")
    for text, mark in zip(folded.split(_GROUP_BREAK), marks, strict=True):
        if words := text.split():
            if len(text) > LONGEST_WORD < max(map(len, words)):
                words = [word[:LONGEST_WORD] for word in words]
            marked = mark + f" {mark}".join(words)
            parts += (marked.replace(f"{mark}_", "_") if mark else marked, BOUNDARY)
    return " ".join(parts)


def _plain(text: str) -> str:
    if "'" in text or "’" in text:
        text = _ELISION.sub(" ", text)
    if not text.isascii():
        # Most of a record is ASCII even when some of it is not, and ASCII folds many times faster.
        text = _NOT_ASCII.sub(_fold_run, _NON_FILING_MARKS.sub("", text))
    return text.encode().translate(_ASCII, b"'[]").decode()


def _fold_run(run: re.Match[str]) -> str:
    # The letters at either end keep the spaces that stand for punctuation there.
    return UNSPACED.sub(r" \1 ", fold(f"x{run[0]}x")[1:-1])
