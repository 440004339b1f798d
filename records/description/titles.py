"""A title in its parts, and what it says of volume and version, in whichever subfield."""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, takewhile

from records.description.description import Description, remembered
from records.description.spelling import PARTS, terms, tokens
from records.description.tonality import is_key_word
from records.description.vocabulary import Terms
from records.description.words import STOP_WORDS, Words, prepared
from records.folding import fold

_GENERIC, _GENRES, _VERSIONS = Terms("generic_titles"), Terms("genres"), Terms("versions")
_INCLUDING, _EDITION_WORDS, _INSTRUMENTS = map(Terms, ("including", "edition_words", "instruments"))
_LANGUAGES, _PRESENTATIONS, _VOICES = map(Terms, ("languages", "presentations", "voices"))
_FORMATS = [Terms(name) for name in ("carriers", "sound_formats", "video_formats")]
_BRACKETED = re.compile(r"[(\[][^()\[\]]{2,40}[)\]]")
# French volumes are numbered with stars.
_STARS = re.compile(r"(?<= )\*{1,5}(?=[ ./:]*$)")
_END_OF_PROPER = re.compile(r" [:;=] |[:;] | = ")
# Before a name, "Rev." is a clergyman.
_REVISED = re.compile(r"\brev\b(?=$| \d| and | et | &)")
_RANGE_WORDS = frozenset({"and", "und", "et", "e", "y", "&", "+", "bis", "to", "a"})
_CJK_DIGITS = str.maketrans("初一二三四五六七八九", "1123456789")


@dataclass(frozen=True, slots=True)
class Title:
    """`whole` is the title proper, other title information and any part's name.

    `parallel` holds those of its words that follow an equals sign.
    """

    proper: Words
    whole: Words
    parallel: Words


@lru_cache(maxsize=5000)
def _title(proper: str, other: str, part_name: str) -> Title:
    # A statement of responsibility is sometimes left inside the title.
    proper = proper.partition(" / ")[0]
    if "(" in proper or "[" in proper:
        proper = _BRACKETED.sub(_unless_a_format, proper)
    if "*" in proper:
        proper = _STARS.sub(lambda found: str(len(found[0])), proper)
    first, *rest = _END_OF_PROPER.split(proper, maxsplit=1)
    further = tuple(word for word in terms(" ".join([*rest, other])) if word not in _GENRES)
    parallel = terms(f"{proper} {other}".partition("=")[2])
    return Title(terms(first) or further, terms(first) + further + terms(part_name), parallel)


def _unless_a_format(found: re.Match[str]) -> str:
    """Order records add "(DVD/WS)" to the title, and move its article to the end: "(L')"."""
    if fold(found[0]) in STOP_WORDS and (len(found[0]) > 3):
        return ""
    return "" if any(each.find(fold(found[0])) for each in _FORMATS) else found[0]


@remembered
def title(d: Description) -> Title:
    return _title(d.text("title"), d.text("subtitle"), d.text("part_name"))


@remembered
def script_title(d: Description) -> Title:
    """In the original script, where the title is romanised."""
    return _title(*(" ".join(d.in_script("245", codes)) for codes in ("a", "b", "p")))


@remembered
def title_page(d: Description) -> Words:
    """Cataloguers divide the same words differently."""
    others = ("part_number", "responsibility", "edition")
    scripts = terms(" ".join(d.in_script("245", "abcnp")))
    return title(d).whole + tuple(chain(*(terms(d.text(name)) for name in others), scripts))


@remembered
def surroundings(d: Description) -> Words:
    """The title page, and the other places where one cataloguer puts what another has in it."""
    names = "person people body bodies series series_number host host_place work publisher"
    return title_page(d) + tuple(chain(*(terms(t) for n in names.split() for t in d.every(n))))


@remembered
def variants(d: Description) -> list[Words]:
    return [terms(text) for text in d.every("variant_titles")]


@remembered
def languages(d: Description) -> list[str]:
    """The chief one first. A note counts only if it names one: it may also name the original's."""
    listed = re.findall("[a-z]{3}", " ".join(d.every("languages")).lower())
    coded = [code for code in (d.language, *listed) if code not in ("", "und", "mul", "zxx")]
    noted = () if coded else set(_LANGUAGES.find(fold(d.text("language_note"))))
    return coded or (list(noted) if len(noted) == 1 else [])


def is_generic(d: Description) -> bool:
    """As "Annual report 2019", "Live" and "Sonatas for flute" are."""
    return all(
        word.isdecimal()
        or (len(word) == 1 and word.isascii())
        or is_key_word(word)
        or word in _GENERIC
        or word in _INSTRUMENTS
        for word in title(d).whole
    )


Designations = dict[str, frozenset[str]]
"""The numbers that each kind of label has."""


@lru_cache(maxsize=5000)
def designations(text: str, labels: Terms = PARTS) -> Designations:
    """ "Staffel 1-2" is season 1 and 2; "Second livre" and "Bd. II" are part 2."""
    found: dict[str, set[str]] = {}
    words = tokens(text)
    for n, word in enumerate(words):
        if kind := labels.meaning(word):
            numbers = _numbers_from(words[n + 1 :], lettered=labels is PARTS)
            taken = n > 1 and (words[n - 2] in labels or words[n - 2] in ("in", "en"))
            if not numbers and n and words[n - 1].isdecimal() and len(word) > 2 and not taken:
                numbers = {words[n - 1]} if len(words[n - 1]) < 3 else set()
            if numbers:
                found.setdefault(kind, set()).update(numbers)
    return {kind: frozenset(numbers) for kind, numbers in found.items()}


def _numbers_from(words: Words, *, lettered: bool) -> set[str]:
    if lettered and words and len(words[0]) == 1 and words[0].isalpha() and words[0].isascii():
        return set() if words[0] in STOP_WORDS and words[1:] else {words[0]}
    if not words or not words[0].isdecimal():
        return set()
    # A span is its two ends, whether or not the numbers between are listed. A year ends it.
    run = takewhile(lambda w: w in _RANGE_WORDS or (w.isdecimal() and len(w) < 3), words[1:])
    following = [word for word in run if word.isdecimal()]
    return {words[0], *following[-1:]}


@remembered
def parts(d: Description) -> Designations:
    found: Designations = {}
    for name in ("title", "subtitle", "part_name", "edition"):
        if text := d.text(name):
            found |= designations(text)
    if text := d.text("part_number"):
        plain = {"part": frozenset(d.part_number)} if d.part_number else {}
        labelled = designations(text)
        whole = len(set(d.part_number)) <= sum(map(len, labelled.values()))
        found |= labelled if labelled and whole else plain
    return found


@lru_cache(maxsize=5000)
def _marks(text: str, *, in_title: bool = True) -> frozenset[str]:
    folded = _REVISED.sub("revised", fold(text))
    return frozenset(
        _VERSIONS.meaning(found[0])
        for found in _VERSIONS.regex.finditer(folded)
        if not in_title
        or not any(word in _INCLUDING for word in folded[: found.start()].split()[-2:])
    )


@remembered
def version_marks(d: Description) -> frozenset[str]:
    """Draft, summary, corrected and so on. "2nd ed., rev." is told by its number instead."""
    texts = [d.text(name) for name in ("title", "subtitle", "part_number", "part_name")]
    texts += d.every("extent") if d.material == "video" else []
    texts += [text.partition("(")[2] for text in d.every("work")]
    stated = _marks(re.sub(r"(?i)\brev\b", "revised", " ".join(d.every("edition"))), in_title=False)
    if edition(d).number > 1:
        stated -= {"revised", "corrected"}
    retold = _marks(d.text("responsibility")) & {"abridged"}
    return stated.union(retold, *map(_marks, filter(None, texts)))


@remembered
def version_words(d: Description) -> frozenset[str]:
    """Every mark that the record mentions where it says what it is."""
    names = (
        "title",
        "subtitle",
        "part_number",
        "part_name",
        "responsibility",
        "edition",
        "work",
        "format",
    )
    texts = [text for name in (*names, "variant_titles") for text in d.every(name)]
    texts += edition(d).words
    brief_notes = [text for text in d.notes if len(text) < 30]
    return frozenset(
        each
        for text in texts + brief_notes
        for each in _VERSIONS.find(_REVISED.sub("revised", fold(text)))
    )


@dataclass(frozen=True, slots=True)
class Edition:
    """ "2nd ed., rev." is number 2 with the word "revised". A year is one of the words."""

    number: int
    words: Words


@remembered
def edition(d: Description) -> Edition:
    return _edition(d.text("edition"))


@lru_cache(maxsize=5000)
def _edition(text: str) -> Edition:
    plain = prepared(text.partition(" / ")[0].partition("=")[0].translate(_CJK_DIGITS))
    # Which form of score, and for which voice, are compared by themselves.
    said = tokens(_VOICES.regex.sub("", _PRESENTATIONS.regex.sub(_unless_a_part, plain)))
    kinds = [_EDITION_WORDS.meaning(word) for word in (*said, "")]
    kept = [
        word
        for n, word in enumerate(said)
        if not kinds[n]
        and word not in STOP_WORDS
        and not (
            word.isdecimal()
            and kinds[n + 1] == "printing"
            and "edition" not in kinds[n + 2 : n + 4]
        )
    ]
    number = next((word for word in kept if word.isdecimal() and len(word) < 4), "")
    if number:
        kept.remove(number)
    return Edition(
        int(number or 0),
        tuple(_VERSIONS.meaning(_REVISED.sub("revised", word)) or word for word in kept),
    )


def _unless_a_part(found: re.Match[str]) -> str:
    return found[0] if found[0] in PARTS else ""
