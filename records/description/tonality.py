"""Musical keys, which every language names in its own way."""

import re
from functools import cache

from records.description.vocabulary import Terms

_NOTES, _ACCIDENTALS, _MODES = map(Terms, ("notes", "accidentals", "modes"))


@cache
def _pattern() -> re.Pattern[str]:
    return re.compile(rf"\b({_NOTES.pattern}) ?({_ACCIDENTALS.pattern})? ({_MODES.pattern})\b")


def _name(found: re.Match[str]) -> str:
    note, accidental, mode = found.groups("")
    sign = "flat" if note == "b" and mode in ("dur", "moll") else _ACCIDENTALS.meaning(accidental)
    return " ".join(filter(None, (_NOTES.meaning(note), sign, _MODES.meaning(mode))))


def keys_in(folded: str) -> frozenset[str]:
    """ "B-Dur" and "si bémol majeur" are both "b flat major"."""
    return frozenset(map(_name, _pattern().finditer(folded)))


def with_keys_as_words(folded: str) -> str:
    """Each key as one word, the same in every language."""
    return _pattern().sub(lambda found: _name(found).replace(" ", ""), folded)


def is_key_word(word: str) -> bool:
    return word.endswith(("major", "minor"))
