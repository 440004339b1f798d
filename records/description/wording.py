"""The wording of the places that tell publications apart, for what no vocabulary can read.

Nothing here knows what a word means. It goes by what every language has: figures, scripts,
capitals, and the full stop after an abbreviation.
"""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

from records.description import titles
from records.description.description import Description, remembered
from records.description.spelling import PARTS, WORKS, tokens
from records.description.vocabulary import Terms
from records.description.words import STOP_WORDS, Words
from records.folding import fold
from records.record import Field, Flavour

# The languages whose words for parts and versions the vocabulary has.
READ_LANGUAGES = frozenset({"eng", "ger", "fre", "ita", "spa"})
# More of anything than this are pages, whatever they are called.
MOST_PIECES = 12
# Two numbers further apart than this are one number in two parts, as in "Report 98-512".
WIDEST_SPAN = 30

_IN_880 = {
    "part": ("245", "np"),
    "edition": ("250", "a"),
    "thesis": ("502", "abcd"),
    "reproduction": ("533", "abcd"),
    "extent": ("300", "a"),
}
_EDITION_WORDS, _UNITS = Terms("edition_words"), Terms("units")
_OF_FORM = ("carriers", "sound_formats", "video_formats", "presentations")
_READ_IN_EDITION = [Terms(name) for name in ("versions", "voices", *_OF_FORM)]
_READ_IN_EXTENT = [Terms(name) for name in ("units", "approximately", *_OF_FORM)]
_HAN = "\u3400-\u9fff"
_OTHER_SCRIPT = re.compile(r"(?=[^\W\d])[\u0370-\u1dff\u1f00-\U0003ffff]")
_HAN_NUMERAL = re.compile("[二三四五六七八九]?十[一二三四五六七八九]?|[一二三四五六七八九]")
# What makes a figure an ordinal: "2-ге", "ke-2", "2:a", "제2", "第2".
_AFFIX = re.compile(
    rf"(?<=\d)[-:]?[^\W\d{_HAN}]{{1,3}}\b|\b[^\W\d{_HAN}]{{1,2}}-?(?=\d)|第(?= ?\d)"
)
_THAI_GAP = re.compile("(?<=[\u0e00-\u0eff]) (?=[\u0e00-\u0eff])")
_ABBREVIATION = re.compile(r"(?<![^\s.,])([^\s.,]{1,30})[.'׳]")
_CLAUSE = re.compile(r"[(),;:+]")
_REMARK = re.compile(r"\(([^()]*)\)")
_HYPHENATED = re.compile(r"\b([^\W\d]+)(?= ?[-–/] ?([^\W\d]+))")
_AFTER_PAGES = re.compile(r"(?<!\d)(\d{1,6})\]? ?([^\W\d]+\.?)([^\d(:;+]*)(?![^(:;+])")
_FIGURE = re.compile(r"\d{1,6}")
_SPAN = re.compile(r"(?<![\d/-])(\d{1,5}) ?[-–/] ?(\d{1,5})(?![/-]?\d)")


@dataclass(frozen=True, slots=True)
class Wording:
    """`words` were not read. `known` were, and `labels` counts the "vol." and "ed." among them."""

    words: Words = ()
    figures: Words = ()
    labels: int = 0
    known: Words = ()
    abbreviations: frozenset[str] = frozenset()


def is_latin(text: str) -> bool:
    return text.isascii() or not _OTHER_SCRIPT.search(text)


def texts(d: Description, place: str) -> list[str]:
    """Each field's text for a place such as "edition", in whichever script."""
    found = d.every(place)
    if place == "reproduction" and d.described.flavour is Flavour.UNIMARC:
        # With this indicator, the record is the original's and only mentions a copy.
        notes = (Field("325", text) for text in d.described.texts("325") if text[:1] != "1")
        found += [" ".join(note.values("abcde")) for note in notes]
    if "880" in d.described.by_tag:
        found += filter(None, d.in_script(*_IN_880[place]))
    return found


def by_script(found: Iterable[str]) -> dict[bool, str]:
    """The texts joined, those in Latin letters under True and the others under False."""
    joined: dict[bool, str] = {}
    for text in dict.fromkeys(found):
        latin = is_latin(text)
        joined[latin] = f"{joined[latin]} ; {text}" if latin in joined else text
    return joined


@lru_cache(maxsize=5000)
def wording(text: str) -> Wording:
    """Divide a text into figures, known labels and the rest."""
    text = unicodedata.normalize("NFC", text)
    plain = _HAN_NUMERAL.sub(_han_figure, text)
    # Thai has no spaces either, but its letters are not words.
    said = _THAI_GAP.sub("", " ".join(tokens(_AFFIX.sub(" ", plain)))).split()
    figures = tuple(word for word in said if word.isdecimal())
    labels = [word for word in said if _is_label(word)]
    passed_over = {*figures, *labels, *(STOP_WORDS if figures or len(said) > 2 else ())}
    return Wording(
        tuple(word for word in said if word not in passed_over),
        figures,
        len(labels),
        tuple(word for word in said if word in passed_over),
        frozenset(word for each in _ABBREVIATION.findall(text) for word in fold(each).split()[-1:]),
    )


def hyphenated(text: str) -> set[tuple[str, str]]:
    """The pairs of words that a hyphen joins, as in "English-German"."""
    pairs = _HYPHENATED.findall(unicodedata.normalize("NFC", text))
    return {(fold(first), fold(second)) for first, second in pairs}


def _is_label(word: str) -> bool:
    counts_volumes = not word.isascii() and _UNITS.meaning(word) == "volumes"
    return counts_volumes or word in PARTS or word in WORKS or word in _EDITION_WORDS


def _han_figure(found: re.Match[str]) -> str:
    tens, ten, units = found[0].rpartition("十")
    value = unicodedata.numeric(units or "〇") + (
        10 * unicodedata.numeric(tens or "一") if ten else 0
    )
    return f" {value:.0f} "


@lru_cache(maxsize=5000)
def edition_wording(text: str) -> Wording:
    """Without what other elements compare, such as "abridged", "large print" and "high voice"."""
    text = text.partition(" / ")[0].partition("=")[0].replace("初", "1")
    whole = wording(text)
    folded = fold(text)
    read = (found for table in _READ_IN_EDITION for found in table.regex.findall(folded))
    known = {"rev", *tokens(" ".join(read))}
    words = tuple(word for word in whole.words if word not in known)
    return replace(whole, words=words, known=(*whole.known, *sorted(known)))


@dataclass(frozen=True, slots=True)
class UnreadExtent:
    """`count` is the greatest figure, if no known unit follows it."""

    words: Words
    count: int
    figures: frozenset[int]


@lru_cache(maxsize=5000)
def unread_extent(text: str) -> UnreadExtent:
    """What an extent says besides the units that are known, and the local word for pages.

    That is the name of the thing counted, or a remark on a pagination. A remark without one, as in
    "1 v. (unpaged)", only says why there is none.
    """
    figures = frozenset(map(int, _FIGURE.findall(text)))
    greatest = max(figures, default=0)
    unread = [clause for clause in _CLAUSE.split(text) if _is_unread(clause)]
    counted = any(int(figure) == greatest for each in unread for figure in _FIGURE.findall(each))
    remarks = _REMARK.findall(text) if greatest > MOST_PIECES else []
    words = [
        word
        for said in map(wording, filter(_is_unread, remarks))
        for word in said.words
        if not said.figures
    ]
    head = text.partition("(")[0]
    pieces = max(map(int, _FIGURE.findall(head)), default=0)
    if pieces <= MOST_PIECES and "[" not in head and _is_unread(head):
        said = wording(head)
        # After a figure, a short word or an abbreviation is the local "v." or "p.".
        words += (
            w for w in said.words if not pieces or (len(w) > 4 and w not in said.abbreviations)
        )
    return UnreadExtent(tuple(words), greatest if counted else 0, figures)


def after_pagination(text: str) -> Words:
    """The unread words that follow the pages without brackets: "120 s. dużym drukiem".

    Abbreviations are left out, because there they stand for illustrations and plates.
    """
    greatest = max(unread_extent(text).figures, default=0)
    for figure, unit, rest in _AFTER_PAGES.findall(unicodedata.normalize("NFC", text)):
        if int(figure) == greatest > MOST_PIECES and (unit[-1] == "." or fold(unit) in _UNITS):
            said = wording(rest)
            words = tuple(w for w in said.words if len(w) > 4 and w not in said.abbreviations)
            return words if _is_unread(" ".join(words)) else ()
    return ()


def _is_unread(clause: str) -> bool:
    folded = fold(clause)
    return not any(table.find(folded) for table in _READ_IN_EXTENT) and bool(wording(clause).words)


@dataclass(frozen=True, slots=True)
class Numbering:
    spans: frozenset[tuple[int, int]]
    alone: frozenset[int]


@lru_cache(maxsize=5000)
def numbering(text: str) -> Numbering:
    """The spans in a text, such as "311-312" or "311/12", and the numbers outside them."""
    ends = ((int(x), int(x[: -len(y)] + y)) for x, y in _SPAN.findall(text))
    return Numbering(
        frozenset((first, last) for first, last in ends if 0 < last - first <= WIDEST_SPAN),
        frozenset(map(int, _FIGURE.findall(_SPAN.sub(" ", text)))),
    )


def is_deletion(d: Description) -> bool:
    return d.described.leader[5:6] == "d"


@remembered
def is_brief(d: Description) -> bool:
    """Whether it only names a publication, as a deletion, an order or a title list's row does."""
    if is_deletion(d):
        return True
    extent = d.text("extent")
    described = extent and not fold(extent).endswith("online resource")
    return not described and not d.text("responsibility")


def is_forthcoming(d: Description) -> bool:
    """Whether it was made before publication, going by its level or by "pages cm"."""
    level = "8" if d.described.flavour is Flavour.MARC21 else "2"
    unpaged = fold(d.text("extent")).split()
    return d.described.leader[17:18] == level or unpaged in (["p", "cm"], ["pages", "cm"])


def is_in_read_language(d: Description) -> bool:
    return not READ_LANGUAGES.isdisjoint(titles.languages(d)[:1])


@remembered
def is_in_unread_language(d: Description) -> bool:
    """Where no language is coded, it goes by letters beyond ASCII, and no known small word."""
    if titles.languages(d):
        return not is_in_read_language(d)
    title = d.text("title")
    return not title.isascii() and not any(len(w) > 1 and w in STOP_WORDS for w in tokens(title))
