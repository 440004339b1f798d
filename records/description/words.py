"""Words as cataloguers vary them: abbreviated, misspelt, numbered three ways, in any script."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

from rapidfuzz import process
from rapidfuzz.distance import OSA

from records.folding import fold

Words = tuple[str, ...]

# Articles, conjunctions and the commonest prepositions of the main cataloguing languages.
STOP_WORDS = frozenset(
    """a an the and of in on for to by with from at or its & + etc
    le la les l un une des du de d et en au aux sur pour par dans
    der die das den dem ein eine einer und von vom zu zum zur im fur mit uber
    el los las una unos y e del al con por para il lo gli i di della delle dei degli da
    o os as um uma do dos no na het een van och og ett af av w z""".split()  # noqa: SIM905
)
_NUMBER_WORDS = {
    "1": "one first premier premiere erste erster erstes primera primero prima primo primeira",
    "2": "two second deuxieme seconde zweite zweiter segunda segundo seconda secondo tweede",
    "3": "three third troisieme dritte dritter tercera tercero terza terzo terceira derde",
    "4": "four fourth quatrieme vierte vierter cuarta quarta vierde",
    "5": "five fifth cinquieme funfte funfter quinta vijfde",
    "6": "six sixth sixieme sechste sechster sexta sesta zesde",
    "7": "seven seventh septieme siebte siebente septima settima",
    "8": "eight eighth huitieme achte octava ottava",
    "9": "nine ninth neuvieme neunte novena nona",
    "10": "ten tenth dixieme zehnte decima",
    "11": "eleven eleventh",
    "12": "twelve twelfth",
    "13": "thirteen thirteenth",
    "14": "fourteen fourteenth",
    "15": "fifteen fifteenth",
    "16": "sixteen sixteenth",
    "17": "seventeen seventeenth",
    "18": "eighteen eighteenth",
    "19": "nineteen nineteenth",
    "20": "twenty twentieth",
    "30": "thirty thirtieth",
    "40": "forty fortieth",
    "50": "fifty fiftieth",
}
STANDS_FOR = {word: number for number, words in _NUMBER_WORDS.items() for word in words.split()} | {
    "dept": "department",
    "govt": "government",
    "natl": "national",
    "intl": "international",
    "st": "saint",
    "mt": "mount",
    "ft": "fort",
    "dr": "doctor",
    "wm": "william",
    "chas": "charles",
    "thos": "thomas",
    "jas": "james",
}
_ORDINAL = re.compile(r"0*(\d+)(?:st|nd|rd|th|d|e|er|ere|eme|me|re|te|a|o)?")
_ROMAN = re.compile(r"m{0,3}(?:cm|cd|d?c{0,3})(?:xc|xl|l?x{0,3})(?:ix|iv|v?i{0,3})")
_SMALL_ROMAN = re.compile(r"(?=..)x{0,3}(?:ix|iv|v?i{0,3})")
_ROMAN_VALUES = {"i": 1, "v": 5, "x": 10, "l": 50, "c": 100, "d": 500, "m": 1000}
# Scripts written without spaces: each character stands as a word.
UNSPACED = re.compile("([\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff\uf900-\ufaff])")
_ELISION = re.compile(r"\b([dlDL]|[dD]ell|[qQ]u)['’](?=[^\W\d])")
_ASIDE = re.compile(r"\[(?:sic|!|i\. ?e\.|microform|electronic resource)[^\]]*\]", re.IGNORECASE)


def roman(word: str) -> int:
    """The value of a roman numeral in lower case, or 0."""
    if not word or not _ROMAN.fullmatch(word):
        return 0
    values = [_ROMAN_VALUES[letter] for letter in word]
    return sum(-v if v < after else v for v, after in zip(values, [*values[1:], 0], strict=True))


@lru_cache(maxsize=50_000)
def _plain(word: str) -> str:
    """One spelling for a word, or nothing for one that carries no meaning."""
    if word in STOP_WORDS:
        return ""
    if found := _ORDINAL.fullmatch(word):
        return found[1]
    if _SMALL_ROMAN.fullmatch(word):
        return str(roman(word))
    return STANDS_FOR.get(word, word)


def prepared(text: str) -> str:
    """Folded, with elided articles split off and the cataloguer's asides left out."""
    if "'" in text or "’" in text:
        text = _ELISION.sub(r"\1 ", text)
    if "[" in text:
        text = _ASIDE.sub("", text)
    return fold(text.replace("@", ""))


# Two records of one book, and the books of one publisher, say much the same things.
@lru_cache(maxsize=20_000)
def words(text: str) -> Words:
    """The meaningful words; or all of them, for a text that has only the small ones."""
    if not text:
        return ()
    folded = prepared(text)
    if not folded.isascii():
        folded = UNSPACED.sub(r" \1 ", folded)
    split = folded.split()
    meaningful = tuple(filter(None, map(_plain, split)))
    # A letter at the very end is no article: "Evaluation A", "Vitamin E".
    if meaningful and len(split[-1]) == 1 and split[-1] in STOP_WORDS and split[-1].isalpha():
        return (*meaningful, split[-1])
    return meaningful or tuple(split)


def alike(one: str, other: str) -> bool:
    """Whether two different words are one word, misspelt or in the plural. Numbers never are."""
    shorter = min(len(one), len(other))
    if shorter < 4 or not (one.isalpha() and other.isalpha()):
        return False
    if shorter == 4:
        return one + "s" == other or other + "s" == one
    # "Southeast" and "southwest" are two edits apart, so only long words are allowed as many.
    allowed = 2 if shorter > 11 and one[:2] == other[:2] else 1
    return OSA.distance(one, other, score_cutoff=allowed) <= allowed


def unmatched(these: Words, those: Words, *, short: bool = False) -> Iterator[str]:
    """The words of `these` that `those` lack. With `short`, a word's beginning stands for it."""
    held = set(those)
    if held.issuperset(these):
        return
    spare = list(held.difference(these))
    # One cataloguer's compound is another's two words.
    joined = "".join(those)
    halves = {word for pair in pairwise(these) if "".join(pair) in held for word in pair}
    for word in these:
        if word in held or word in halves or (len(word) > 5 and word in joined):
            continue
        if not (word.isalpha() and _has_counterpart(word, spare, short=short)):
            yield word


def _has_counterpart(word: str, spare: list[str], *, short: bool) -> bool:
    if short and any(other.startswith(word) or word.startswith(other) for other in spare):
        return True
    if len(word) < 4:
        return False
    near = process.extract_iter(word, spare, scorer=OSA.distance, score_cutoff=2)
    return any(alike(word, other) for other, _distance, _place in near)
