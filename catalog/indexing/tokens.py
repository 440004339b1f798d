"""The words of a record, as the one text that the database's inverted index is given.

A word carries the id of its index (`_1c_hugo`), except in the index that searches everywhere. A
lone underscore stands between fields, so that a phrase cannot span two.
"""

import re
from collections.abc import Iterable
from functools import lru_cache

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
_LONG_WORD = re.compile(rf"(?<!\S)(\S{{{LONGEST_WORD}}})\S+")
# Looking for a run of one byte is many times faster than that pattern.
_SHAPE = bytes(ord(" " if chr(code) in f" {_BREAK}" else "x") for code in range(256))
_TOO_LONG = b"x" * (LONGEST_WORD + 1)


def prefix(index_id: int, *, everywhere: bool) -> str:
    return "" if everywhere else f"_{index_id:x}_"


def split(text: str) -> list[str]:
    """The words of a query or of one field, folded as they are in the index."""
    return _plain(_simplified(text)).decode().split()


def folded(fields: Iterable[str]) -> list[bytes]:
    """Many fields' words, with a break after each field. One by one they would cost more."""
    simple = [each if each.isascii() and "'" not in each else _simplified(each) for each in fields]
    text = _plain(f" {_BREAK} ".join([*simple, ""]))
    if _TOO_LONG in text.translate(_SHAPE):
        text = _LONG_WORD.sub(r"\1", text.decode()).encode()
    return text.split()


def marked(words: list[bytes], mark: str) -> list[str]:
    """Each folded field with an index's mark on its words and, if it has any, a boundary after."""
    before = f" {mark}"
    text = before + before.encode().join(words).decode()
    return [each and f"{each} {BOUNDARY}" for each in text.split(before + _BREAK)[:-1]]


def whole(fields: Iterable[str]) -> str:
    """A record's text, from its marked fields."""
    text = BOUNDARY + "".join(fields)
    if len(text) > LONGEST_TEXT:
        return f"{text[:LONGEST_TEXT].rpartition(' ')[0]} {BOUNDARY}"
    return text


def _simplified(text: str) -> str:
    """With everything folded that `_plain` cannot fold a byte at a time."""
    if "'" in text or "’" in text:
        text = _ELISION.sub(" ", text)
    if text.isascii():
        return text
    return _NOT_ASCII.sub(_fold_run, _NON_FILING_MARKS.sub("", text))


def _plain(text: str) -> bytes:
    return text.encode().translate(_ASCII, b"'[]")


def _fold_run(run: re.Match[str]) -> str:
    return _folded_run(run[0])


@lru_cache(maxsize=2000)
def _folded_run(run: str) -> str:
    # The letters at either end keep the spaces that stand for punctuation there.
    return UNSPACED.sub(r" \1 ", fold(f"x{run}x")[1:-1])
