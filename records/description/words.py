"""What text is prepared with before it is divided into words: small words and abbreviations."""

import re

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
STANDS_FOR = {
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
_ROMAN = re.compile(r"m{0,3}(?:cm|cd|d?c{0,3})(?:xc|xl|l?x{0,3})(?:ix|iv|v?i{0,3})")
_ROMAN_VALUES = {"i": 1, "v": 5, "x": 10, "l": 50, "c": 100, "d": 500, "m": 1000}
# Scripts written without spaces: each character stands as a word.
UNSPACED = re.compile("([\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff\uf900-\ufaff])")
_ELISION = re.compile(r"\b([dlDL]|[dD]ell|[qQ]u)['’](?=[^\W\d])")
# A bad conversion leaves an accent standing before its letter.
_LOOSE_ACCENT = re.compile(r"[⁻¯ˉ˙ˇ˘¨ˆ˜˝˛¸](?=[^\W\d])")
_ASIDE = re.compile(r"\[(?:sic|!|i\. ?e\.|microform|electronic resource)[^\]]*\]", re.IGNORECASE)


def roman(word: str) -> int:
    """The value of a roman numeral in lower case, or 0."""
    if not word or not _ROMAN.fullmatch(word):
        return 0
    values = [_ROMAN_VALUES[letter] for letter in word]
    return sum(-v if v < after else v for v, after in zip(values, [*values[1:], 0], strict=True))


def prepared(text: str) -> str:
    """Folded, with elided articles split off and the cataloguer's asides left out."""
    if "'" in text or "’" in text:
        text = _ELISION.sub(r"\1 ", text)
    if "[" in text:
        text = _ASIDE.sub("", text)
    if not text.isascii():
        text = _LOOSE_ACCENT.sub("", text)
    return fold(text.replace("@", ""))
