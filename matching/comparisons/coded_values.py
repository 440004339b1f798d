"""Values that are Dovetail's own terms, such as "online", and not a record's words.

The English term is the code that evidence stores.
"""

from collections.abc import Collection
from functools import lru_cache

from records.messages import Message, context_message, joined

_CARRIERS = {
    context_message("carrier", "print"),
    context_message("carrier", "online"),
    context_message("carrier", "computer disc"),
    context_message("carrier", "electronic"),
    context_message("carrier", "microfiche"),
    context_message("carrier", "microfilm"),
    context_message("carrier", "microform"),
    context_message("carrier", "braille"),
    context_message("carrier", "large print"),
    context_message("carrier", "sound recording"),
    context_message("carrier", "audio CD"),
    context_message("carrier", "MP3 disc"),
    context_message("carrier", "vinyl record"),
    context_message("carrier", "shellac record"),
    context_message("carrier", "audiocassette"),
    context_message("carrier", "audio player"),
    context_message("carrier", "videorecording"),
    context_message("carrier", "4K disc"),
    context_message("carrier", "videocassette"),
    context_message("carrier", "laserdisc"),
    context_message("carrier", "film"),
}
_MATERIALS = {
    context_message("material", "text"),
    context_message("material", "score"),
    context_message("material", "map"),
    context_message("material", "video"),
    context_message("material", "spoken word"),
    context_message("material", "recorded music"),
    context_message("material", "image"),
    context_message("material", "computer file"),
    context_message("material", "object"),
}
_ISSUANCE = {
    context_message("issuance", "monograph"),
    context_message("issuance", "serial"),
    context_message("issuance", "integrating"),
    context_message("issuance", "article"),
    context_message("issuance", "set"),
}
_PRESENTATIONS = {
    context_message("form of score", "score"),
    context_message("form of score", "study score"),
    context_message("form of score", "chorus score"),
    context_message("form of score", "reduction"),
    context_message("form of score", "parts"),
}
_INSTRUMENTS = {
    context_message("instrument", "piano"),
    context_message("instrument", "harpsichord"),
    context_message("instrument", "organ"),
    context_message("instrument", "violin"),
    context_message("instrument", "viola"),
    context_message("instrument", "cello"),
    context_message("instrument", "double-bass"),
    context_message("instrument", "flute"),
    context_message("instrument", "recorder"),
    context_message("instrument", "oboe"),
    context_message("instrument", "clarinet"),
    context_message("instrument", "bassoon"),
    context_message("instrument", "saxophone"),
    context_message("instrument", "horn"),
    context_message("instrument", "trumpet"),
    context_message("instrument", "trombone"),
    context_message("instrument", "guitar"),
    context_message("instrument", "lute"),
    context_message("instrument", "harp"),
    context_message("instrument", "accordion"),
    context_message("instrument", "percussion"),
    context_message("instrument", "orchestra"),
}
_VOICES = {
    context_message("voice range", "high"),
    context_message("voice range", "medium"),
    context_message("voice range", "medium-high"),
    context_message("voice range", "medium-low"),
    context_message("voice range", "low"),
    context_message("voice range", "four-hands"),
    context_message("voice range", "two-hands"),
}
_NOTES = {
    context_message("musical note", "c"),
    context_message("musical note", "c flat"),
    context_message("musical note", "c sharp"),
    context_message("musical note", "d"),
    context_message("musical note", "d flat"),
    context_message("musical note", "d sharp"),
    context_message("musical note", "e"),
    context_message("musical note", "e flat"),
    context_message("musical note", "e sharp"),
    context_message("musical note", "f"),
    context_message("musical note", "f flat"),
    context_message("musical note", "f sharp"),
    context_message("musical note", "g"),
    context_message("musical note", "g flat"),
    context_message("musical note", "g sharp"),
    context_message("musical note", "a"),
    context_message("musical note", "a flat"),
    context_message("musical note", "a sharp"),
    context_message("musical note", "b"),
    context_message("musical note", "b flat"),
    context_message("musical note", "b sharp"),
}
# German writes these small: h-Moll, but H-Dur.
_MINOR_NOTES = {
    context_message("note of a minor key", "c"),
    context_message("note of a minor key", "c flat"),
    context_message("note of a minor key", "c sharp"),
    context_message("note of a minor key", "d"),
    context_message("note of a minor key", "d flat"),
    context_message("note of a minor key", "d sharp"),
    context_message("note of a minor key", "e"),
    context_message("note of a minor key", "e flat"),
    context_message("note of a minor key", "e sharp"),
    context_message("note of a minor key", "f"),
    context_message("note of a minor key", "f flat"),
    context_message("note of a minor key", "f sharp"),
    context_message("note of a minor key", "g"),
    context_message("note of a minor key", "g flat"),
    context_message("note of a minor key", "g sharp"),
    context_message("note of a minor key", "a"),
    context_message("note of a minor key", "a flat"),
    context_message("note of a minor key", "a sharp"),
    context_message("note of a minor key", "b"),
    context_message("note of a minor key", "b flat"),
    context_message("note of a minor key", "b sharp"),
}
_KEYS = {
    *(Message("%(note)s major", note=note) for note in _NOTES),
    *(Message("%(note)s minor", note=note) for note in _MINOR_NOTES),
}

TERMS: dict[str, Collection[Message]] = {
    "carrier": _CARRIERS,
    "electronic": _CARRIERS,
    "material": _MATERIALS,
    "issuance": _ISSUANCE,
    "volumes": _ISSUANCE,
    "presentation": _PRESENTATIONS,
    "instruments": _INSTRUMENTS,
    "voice": _VOICES,
    "key": _KEYS,
}


class Term(str):
    """Stored as the English that it holds, and shown as its message."""

    message: str

    def __str__(self) -> str:
        return str(self.message)


@lru_cache(maxsize=1000)
def worded(element: str, value: str) -> str:
    """The same text, of which each term that the element knows can be translated."""
    known: dict[str, str] = {term: term for term in TERMS[element]}
    if known.keys().isdisjoint(parts := value.split(", ")):
        return value
    term = Term(value[:])
    term.message = joined([known.get(each, each) for each in parts], ", ")
    return term
