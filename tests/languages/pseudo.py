"""A language with no Latin letters, and a reader that finds the English left on a page."""

import re
import unicodedata
from string import ascii_lowercase, ascii_uppercase

from lxml import html

from config.languages import extracting
from config.languages.__main__ import LANGUAGES
from config.languages.catalogues import Catalogue, put, source_of
from config.languages.checking import PLACEHOLDER, TAG

# It stands in for German, so that numbers and dates are written in the German way too.
CODE = "de"
# Names that are the same in every language.
NAMES = (
    *("Dovetail", "Koha", "Evergreen", "Alma", "Aleph", "Excel", "OCoLC", "MarcEdit", "Windows"),
    *("Sierra", "Shift", "Plain", "KohaBiblio", "English", "Deutsch", "Français"),
)
# What empty boxes show as an example of a record.
EXAMPLES = ("Pride and prejudice",)

_CIRCLED = str.maketrans(
    ascii_uppercase + ascii_lowercase, "".join(map(chr, range(0x24B6, 0x24EA)))
)
_KEPT = re.compile(f"({PLACEHOLDER.pattern}|{TAG.pattern}|&\\w+;)")

_SHOWN = ("title", "aria-label", "aria-description", "placeholder", "alt", "label", "hx-confirm")
_NOT_PROSE = (
    "//script | //style | //code | //kbd | //pre | //textarea/text() | //*[@translate='no']"
    " | //body//*[starts-with(@lang, 'en')] | //*[contains(@class, 'material-symbols')]/text()"
)
_GEOMETRY = "//@style | //svg//@*[name() != 'points' and name() != 'd' and name() != 'aria-label']"
_FIGURES = "//*[self::progress or self::meter or @type='number' or @type='range']/@*"
# Addresses, file names, selectors, and anything with a digit or an underscore in it.
_CODE = re.compile(r"\{dollar\}|&\w+;|[^\s“”]*(?:://|@|\$|[0-9_]|[a-zA-Z*]\.[a-z]{2})[^\s“”]*")
_WORD = re.compile(r"[A-Za-z]{2,}")


def translated(text):
    parts = _KEPT.split(text)
    return "".join(each if at % 2 else each.translate(_CIRCLED) for at, each in enumerate(parts))


def write_catalogue(folder):
    """Only what the extractor finds, and what Django translates into all our languages."""
    shipped = extracting.in_djangos_catalogues(LANGUAGES)
    sources = {each.key: each for each in extracting.djangos(CODE) if each.key in shipped}
    sources |= {each.key: each for each in extracting.sources(LANGUAGES)}
    catalogue = Catalogue(folder, CODE)
    catalogue.update(sources.values())
    for entry in catalogue.entries:
        source = source_of(entry)
        put(entry, [translated(form) for form in (source.text, source.plural) if form])
    catalogue.save()


def _words(text):
    bare = "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c))
    return [word for word in _WORD.findall(bare) if not word.isupper()]


class Reader:
    """Words in capitals pass as codes. Other words pass only in an order that `data` has them in.

    So a lone word of English is missed if the data holds that very word, but a phrase is not.
    """

    def __init__(self, data, names=(), codes=()):
        """`names` pass anywhere, and `codes` where they stand alone."""
        lines = [" ".join(_words(re.sub("[\x1fƒ].", " ", each))) for each in (*data, *EXAMPLES)]
        self.data = "".join(f" {line} \n" for line in dict.fromkeys(lines))
        self.names, self.codes = set(names), {*names, *codes}
        self.verdicts = {}

    def english_on(self, page):
        for text in dict.fromkeys(self._texts(html.fromstring(page))):
            if text not in self.verdicts:
                self.verdicts[text] = self._has_english(text)
            if self.verdicts[text]:
                yield text

    def _texts(self, tree):
        for each in tree.xpath(_NOT_PROSE):
            if isinstance(each, str):
                each.getparent().text = ""
            elif each.getparent() is not None:
                each.clear(keep_tail=True)
        places = ["//text()", *(f"//@{name}" for name in _SHOWN)]
        places.append("//input[@type='submit' or @type='button' or @type='reset']/@value")
        return [" ".join(each.split()) for place in places for each in tree.xpath(place)]

    def _has_english(self, text):
        if text in self.codes:
            return False
        for part in re.split(r"[Ⓐ-ⓩ,;:()\[\]|·“”→›/]|\. | [-–—+] ", _CODE.sub("|", text)):
            words = [word for word in _words(part) if word not in self.names]
            if words and part.strip() not in self.codes and not self._is_data(part, words):
                return True
        return False

    def _is_data(self, part, words):
        end = "" if "…" in part else " "
        phrases = {" ".join(words), " ".join(_words(part))}
        return any(f" {each}{end}" in self.data for each in phrases)


def localised_figures(page):
    """Numbers that a browser must read, but that are written for people."""
    for value in html.fromstring(page).xpath(f"{_GEOMETRY} | {_FIGURES}"):
        if re.search(r"\d,\d", re.sub(r"\(.*?\)", "", value)):
            yield f'{value.attrname}="{value}"'
