"""Who made and issued a publication, and where, from wherever the record names them."""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, takewhile

from records.description.description import Description, remembered
from records.description.vocabulary import Terms
from records.description.words import STANDS_FOR, STOP_WORDS, UNSPACED, Words, prepared
from records.folding import fold
from records.record import Field, Flavour

TRADE, _BODY_WORDS, _ROLES = Terms("trade_words"), Terms("body_words"), Terms("roles")
_UNKNOWN, _SUPPLIERS, _SMALL = Terms("unknown"), Terms("suppliers"), Terms("small_words")
_PLACES, _PLACE_WORDS, _INSTRUMENTS = Terms("places"), Terms("place_words"), Terms("instruments")
_QUALIFIER = re.compile(r"\([^()]*\)")
_BETWEEN_NAMES = re.compile(r"[;,:/]| and | und | et | & ")
_PERFORMING = re.compile(
    r"\x1f4(?:prf|cnd|sng|itr|mus|nrt|act|voc|spk|005|250|545|550|590|721)"
    r"|\x1fe(?:perform|conduct|sing|instrumental|narrat|act|interpr|ausführ|dirig|sprech|säng)",
    re.IGNORECASE,
)
_TRANSLATING = re.compile(r"\x1f4(?:trl|730)|\x1fe(?:tr\b|transl|trad|übers)", re.IGNORECASE)
_PERFORMER_TAGS = {Flavour.MARC21: "100 110 700 710", Flavour.UNIMARC: "700 701 702 710 711 712"}


@lru_cache(maxsize=20_000)
def name_words(text: str) -> Words:
    """Without small words and figures. Initials are kept."""
    folded = prepared(text)
    split = (folded if folded.isascii() else UNSPACED.sub(r" \1 ", folded)).split()
    return tuple(
        STANDS_FOR.get(word, word)
        for word in split
        if word.isalpha() and (len(word) == 1 or not (word in STOP_WORDS or word in _SMALL))
    )


def is_word(word: str) -> bool:
    """An initial is not, and a Chinese character is."""
    return len(word) > 1 or UNSPACED.match(word) is not None


@lru_cache(maxsize=20_000)
def telling(words: Words) -> Words:
    """Those that say which person, body or publisher it is."""
    return tuple(w for w in words if is_word(w) and w not in _BODY_WORDS and w not in TRADE)


@lru_cache(maxsize=20_000)
def _stated_names(text: str) -> Words:
    if is_unknown(text):
        return ()
    return tuple(
        w for w in name_words(text) if is_word(w) and w not in _ROLES and w not in _INSTRUMENTS
    )


def is_unknown(text: str) -> bool:
    return bool(_UNKNOWN.find(fold(text)))


@dataclass(frozen=True, slots=True)
class Person:
    surname: Words
    forenames: Words


@lru_cache(maxsize=10_000)
def _person(text: str) -> Person:
    surname, _comma, forenames = _QUALIFIER.sub("", text).partition(",")
    words = tuple(filter(is_word, name_words(surname)))
    proper = tuple(word for word in words if _ROLES.meaning(word) != "particle")
    return Person(proper or words or tuple(fold(surname).split()), name_words(forenames))


@remembered
def people(d: Description) -> list[Person]:
    """The main author first."""
    texts = [text.partition(" ; ID:")[0] for text in d.inverted_names]
    texts += d.in_script("100", "a") + d.in_script("700", "a")
    return [person for person in map(_person, texts) if person.surname]


@remembered
def bodies(d: Description) -> list[Words]:
    """The main body first, and none that only supplied the record."""
    texts = (text for text in d.every("body") + d.every("bodies") if not _is_supplier(text))
    return list(filter(None, map(_body, texts)))


@lru_cache(maxsize=5000)
def _is_supplier(text: str) -> bool:
    return bool(_SUPPLIERS.find(fold(text)))


@lru_cache(maxsize=5000)
def _body(text: str) -> Words:
    return tuple(filter(is_word, name_words(_QUALIFIER.sub("", text))))


@remembered
def statement(d: Description) -> Words:
    """The names in the statement of responsibility."""
    return _stated_names(d.text("responsibility") or d.text("title").partition(" / ")[2])


@remembered
def every_name(d: Description) -> Words:
    """The words of the names that the record transcribes or has as bodies."""
    texts = (text for name in ("performers", "credits") for text in d.every(name))
    scripts = d.in_script("245", "c")
    return statement(d) + tuple(chain(*map(name_words, chain(texts, scripts)), *bodies(d)))


@remembered
def performers(d: Description) -> list[Words]:
    pieces = [p for text in d.every("performers") for p in _BETWEEN_NAMES.split(text)]
    found = [
        telling(_stated_names(piece))
        for piece in pieces
        if piece != piece.lower() or not piece.isascii()
    ]
    for tag in _PERFORMER_TAGS.get(d.described.flavour, "").split():
        fields = (Field(tag, text) for text in d.described.texts(tag) if _PERFORMING.search(text))
        found += [telling(_person(" ".join(each.values("a"))).surname) for each in fields]
    return list(dict.fromkeys(filter(None, found)))


@remembered
def contributors(d: Description) -> list[Words]:
    """The people in the statement of responsibility, and any heading for a translator."""
    found = list(_people_in(d.text("responsibility")))
    for tag in ("700", "702"):
        fields = (Field(tag, text) for text in d.described.texts(tag) if _TRANSLATING.search(text))
        found += [_person(" ".join(each.values("a"))).surname for each in fields]
    return list(filter(None, found))


@lru_cache(maxsize=5000)
def _people_in(text: str) -> tuple[Words, ...]:
    """A name is two to four capitalised words that end a phrase, and are not those of a body."""
    found = []
    for phrase in _BETWEEN_NAMES.split(text):
        ending = takewhile(lambda word: word[:1].isupper(), reversed(phrase.strip(" .[]").split()))
        words = [
            word for word in name_words(" ".join(reversed(list(ending)))) if word not in _ROLES
        ]
        if 2 <= len(words) <= 4 and telling(name := tuple(filter(is_word, words))) == name:
            found.append(name)
    return tuple(filter(None, found))


@remembered
def publishers(d: Description) -> list[Words]:
    """Each publisher, printer and distributor, whole."""
    texts = (
        d.apart("publisher")
        + d.apart("printer")
        + d.in_script("260", "b")
        + d.in_script("264", "b")
    )
    return list(filter(None, map(_known, texts)))


@lru_cache(maxsize=5000)
def _known(text: str) -> Words:
    return () if is_unknown(text) else name_words(text)


@remembered
def places(d: Description) -> Words:
    """The words of the places of publication, with one name for a place that has several."""
    return tuple(chain(*map(_place, d.apart("place"))))


@lru_cache(maxsize=5000)
def _place(text: str) -> Words:
    """The state or country after a comma is shared by too many towns to count."""
    if is_unknown(text):
        return ()
    town = text.strip("[ ").partition(",")[0]
    own = (word for word in name_words(town) if is_word(word) and word not in _PLACE_WORDS)
    return (*_PLACES.find(fold(town)), *own)


@lru_cache(maxsize=5000)
def is_place(word: str) -> bool:
    """Whether the vocabulary knows the word as a town."""
    return word in _PLACES


def country(d: Description) -> str:
    """The coded country of publication. MARC 21's code for a state stands for its country."""
    code = d.text("country").strip(" |").lower()
    if code in ("xx", "zz", "vp"):
        return ""
    if d.described.flavour is Flavour.MARC21 and len(code) == 3:
        return "at" if code[2] == "a" else f"xx{code[2]}"
    return code
