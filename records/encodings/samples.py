"""The same bytes as each encoding reads them, ranked by how much they look like writing."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from unicodedata import category, name, normalize

from records.encodings.names import ENCODINGS, decode

_WORD = re.compile(rb'[^\0- "<>]{0,20}[\x1b\x80-\xff][^\0-\x1a\x1c- "<>]{0,40}')
_SUBFIELD_START = re.compile(rb"\x1f.|\$\$?[a-z0-9]")
_MOST_WORDS = 200
_MOST_SAMPLES = 6
_USUAL_SIGNS = "\u2018\u2019“”„«»\u2013—…©®°£€¿¡§·№\xa0\x98\x9c\u02b9\u02ba\u02bb\u02bc"
# The commonest letters outside ASCII. A wrong code page scatters text over the others.
_USUAL_LETTERS = "éèáàâäãçêíñóöôúüøåæßčšžłęąřěśżćńőşğ" + "оеаинтсрвлкмдпуяыі"


@dataclass(frozen=True, slots=True)
class Sample:
    """A few words of a file, as one encoding reads them."""

    encoding: str
    label: str
    text: str


def words_in(data: bytes) -> list[bytes]:
    """The different words that encodings would disagree about."""
    return list(dict.fromkeys(_WORD.findall(_SUBFIELD_START.sub(b" ", data))))[:_MOST_WORDS]


def snippet(words: Sequence[bytes], encoding: str) -> str:
    shown = ", ".join(_read(word, encoding).strip(",.") for word in words)
    # Non-sorting marks and escapes show as nothing, and may be all that there is.
    return re.sub(r"[\0-\x1f\x7f-\x9f]", "\ufffd", re.sub("[\x98\x9c]", "", shown)) or "\ufffd"


def ranked(data: bytes, guessed: str | None = None) -> list[Sample]:
    """The plausible readings that differ, best first. The one guessed wins a close call."""
    words = words_in(data)
    scores = {key: oddness(words, key) for key in ENCODINGS if key != "utf-16"}
    if guessed in scores:
        scores[guessed] = scores[guessed] / 2 - 1
    order = sorted(scores, key=scores.__getitem__)
    bearable = 3 * max(scores[order[0]], 0) + 4 * len(words)
    samples: dict[str, Sample] = {}
    for key in order:
        text = snippet(words[:6], key)
        if key in (order[0], guessed) or (scores[key] <= bearable and "\ufffd" not in text):
            samples.setdefault(text, Sample(key, ENCODINGS[key], text))
    return list(samples.values())[:_MOST_SAMPLES] if words else []


def oddness(words: Sequence[bytes], encoding: str) -> float:
    """Zero for ordinary spelling, and more for each thing that no language does."""
    return sum(_word_oddness(_read(word, encoding)) for word in words)


def _read(word: bytes, encoding: str) -> str:
    return normalize("NFC", decode(word, encoding, "replace"))


def _word_oddness(word: str) -> float:
    score = sum(_character_oddness(character) for character in word if not character.isascii())
    for one, other in pairwise(word):
        if (one + other).isascii() or not (one + other).isalpha():
            continue
        if _script(one) != _script(other) or (one.islower() and other.isupper()):
            score += 3
        elif _script(one) == "LATIN" and not one.isascii() and not other.isascii():
            score += 1.5
        elif other.isupper():
            score += 0.3
    return score + 2 * sum(not sign.isascii() and not sign.isalpha() for sign in word[1:-1])


def _character_oddness(character: str) -> float:
    if character.lower() in _USUAL_LETTERS or _script(character) == "HANGUL":
        return 0
    if character in _USUAL_SIGNS:
        return 0.5
    if character == "\ufffd" or category(character).startswith("C"):
        return 6
    if not character.isalpha() or _script(character) == "HALFWIDTH":
        return 3
    return 1 if _script(character) == "CJK" else 0.7


def _script(character: str) -> str:
    script = name(character, "").partition(" ")[0]
    return "CJK" if script.startswith(("HIRAGANA", "KATAKANA")) else script
