"""Which piece of music it is, for which performers, and in what form it is printed."""

import re

from records.description.description import Description, remembered
from records.description.spelling import WORKS
from records.description.titles import Designations, designations
from records.description.tonality import keys_in
from records.description.vocabulary import Terms
from records.folding import fold
from records.record import Flavour

_PRESENTATIONS, _INSTRUMENTS, _VOICES = map(Terms, ("presentations", "instruments", "voices"))
_CODED = {"a": "score", "b": "study score", "c": "reduction", "k": "reduction", "l": "score"}
_TITLE = ("title", "subtitle", "part_number", "part_name", "work")


def _texts(d: Description, *elements: str) -> list[str]:
    return [text for element in elements for text in d.every(element)]


@remembered
def presentations(d: Description) -> frozenset[str]:
    """Score, parts, reduction and so on."""
    stated = _texts(d, "presentation", "extent", "accompanying")
    found = set(_PRESENTATIONS.find(fold(" | ".join(stated))))
    # In a title, "part" and "Stimmen" mean something else.
    titled = _PRESENTATIONS.find(
        fold(" | ".join(_texts(d, "subtitle", "edition", "part_name", "responsibility")))
    )
    found.update(each for each in titled if each != "parts")
    if not found and d.described.flavour is Flavour.MARC21 and d.material == "score":
        found = {_CODED.get(d.described.control("008")[20:21], "")} - {""}
    return frozenset(found - {"score"} if found - {"score", "parts"} else found)


@remembered
def work_numbers(d: Description) -> Designations:
    found: Designations = {}
    for text in _texts(d, *_TITLE):
        for kind, numbers in designations(text, WORKS).items():
            # "BWV 82a" is another version than BWV 82.
            lettered = {n: re.search(rf"\b{n}[a-d]\b", text) for n in numbers}
            found[kind] = found.get(kind, frozenset()).union(
                each[0] if each else n for n, each in lettered.items()
            )
    return found


@remembered
def keys(d: Description) -> frozenset[str]:
    return keys_in(fold(" | ".join(_texts(d, *_TITLE))))


def _scoring(d: Description) -> str:
    notes = [text for text in d.notes if len(text) < 80]
    return fold(
        " | ".join([*_texts(d, *_TITLE[:4], "edition", "presentation", "medium", "extent"), *notes])
    )


@remembered
def instruments(d: Description) -> frozenset[str]:
    """A uniform title names those of the original, so it counts only where nothing else does."""
    stated = _INSTRUMENTS.find(_scoring(d))
    return frozenset(stated or _INSTRUMENTS.find(fold(" | ".join(d.every("work")))))


@remembered
def voices(d: Description) -> frozenset[str]:
    stated = _VOICES.find(_scoring(d))
    return frozenset(stated or _VOICES.find(fold(" | ".join(d.record.values("650", "a")))))
