"""The words of a record, as the one text that the database's inverted index is given.

A word carries the id of its index (`_1c_hugo`), except in the index that searches everywhere. A
lone underscore stands between fields, so that a phrase cannot span two.
"""

from __future__ import annotations

import re
from collections.abc import Iterable

from records.description.words import UNSPACED
from records.folding import fold

BOUNDARY = "_"
LONGEST_WORD = 80
# PostgreSQL cannot index more than a megabyte for one row.
LONGEST_TEXT = 250_000

_BREAK = "\x1e"
_ELISION = re.compile(r"['’](?<=\b[dlDLjJ]['’])(?=[^\W\d])")
_NON_FILING_MARKS = re.compile("[\x88\x89\x98\x9c]")
_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")
_KEPT = {ord(_BREAK): _BREAK, ord("+"): "+", ord("#"): "#"}
_ASCII = bytes(
    ord(_KEPT.get(code) or (chr(code).lower() if chr(code).isalnum() else " "))
    for code in range(128)
) + bytes(range(128, 256))


def prefix(index_id: int, *, everywhere: bool) -> str:
    return "" if everywhere else f"_{index_id:x}_"


def split(text: str) -> list[str]:
    """The words of a query or of one field, folded as they are in the index."""
    return _plain(text.replace(_BREAK, " ")).split()


def joined(fields: Iterable[str], mark: str) -> str:
    """The fields' words, each with the mark, and a boundary after each field."""
    words = _plain(_BREAK.join(fields)).replace(_BREAK, " _ ").split()
    if not words:
        return ""
    if max(map(len, words)) > LONGEST_WORD:
        words = [word[:LONGEST_WORD] for word in words]
    text = f" {mark}{f' {mark}'.join(words)} _"
    return text.replace(f" {mark}_", " _") if mark else text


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
