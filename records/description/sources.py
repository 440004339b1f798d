"""Where each format keeps each element. Selectors are tried in order."""

import re
from functools import cache

from records.record import Field, Flavour, Record, Tags
from records.selector import Finder, Selector

_TABLE = {
    # element: MARC 21, UNIMARC, PICA+
    "title": ("245$a", "200$a", "021A$a 036C/*$a"),
    "subtitle": ("245$bfk", "200$e", "021A$d"),
    "part_number": ("245$n", "200$hv", "021B$l 021C$l 036C/*$l"),
    "part_name": ("245$ps", "200$i", "021B$a 021C$a"),
    "part": ("245$np", "200$hi", "021B$la 021C$la"),
    "responsibility": ("245$c", "200$fg", "021A$h"),
    "variant_titles": (
        "246$ab 130$a 240$a 247$a 222$a",
        "500$a 510$a 512$a 513$a 514$a 515$a 516$a 517$a 518$a 520$a 530$a 532$a 540$a 541$a 200$d",
        "027A$a 022A/*$a 021G$a",
    ),
    "person": ("100$a", "700$ab", "028A$8 028A$aP"),
    "body": ("110$ab 111$a", "710$ab", "029A$ab8"),
    "people": ("700$a", "701$ab 702$ab", "028B/*$a8 028C/*$a8"),
    "bodies": ("710$ab 711$a", "711$ab 712$ab", "029F/*$ab8"),
    "coded_year": ("008/07-10", "100$a/09-12", "011@$a"),
    "coded_second_year": ("008/11-14", "100$a/13-16", "011@$b"),
    "date": ("260$cg 264$c", "210$d 214$d", "011@$n"),
    "publisher": ("260$bf 264$b", "210$c 214$c", "033A$n"),
    "place": ("260$a 264$a", "210$a 214$a", "033A$p"),
    "extent": ("300$a", "215$a", "034D$a"),
    "illustrations": ("300$b", "", ""),
    "size": ("300$c", "215$d", "034I$a"),
    "edition": ("250$a", "205$ab", "032@$a"),
    "thesis": ("502$abcd", "328$zabcde", "037C$abcdef"),
    "reproduction": ("533$abcd", "324$a", "037J$abcd"),
    "series": ("490$a 440$a 830$a", "225$a", "036E/*$a"),
    "series_number": ("490$v 440$v 830$v", "225$v", "036E/*$l"),
    "language": ("008/35-37", "101$a", "010@$a"),
    "scale": ("034$b 255$a", "123$b 206$ab", "035E$a"),
    "presentation": ("254$a 348$a", "208$a", "013E$a8"),
    "isbn": ("020$a", "010$a", "004A$0A"),
    "isbn_qualifier": ("020$aq", "010$b", "004A$f"),
    "issn": ("022$a", "011$a", "005A$0"),
    "lccn": ("010$a", "", "006A$0"),
    "report_number": ("088$a 027$a", "015$a", "004M$0"),
    "publisher_number": ("028$a", "071$a", "007D$0"),
    "government_number": ("086$a", "022$b", ""),
    "product_number": (
        "024$a 028$a",
        "013$a 017$a 071$a 072$a 073$a",
        "004C$0 004F$0 004L$0 004V$0 007D$0",
    ),
    "system_number": ("035$a", "035$a", ""),
    "former_isbn": ("020$z", "010$z", "004D$0A"),
    "former_issn": ("022$yz", "011$yz", "005B$0"),
    "former_lccn": ("010$z", "", ""),
    "former_government_number": ("086$z", "022$z", ""),
    "former_report_number": ("088$z 027$z", "015$z", ""),
    "former_product_number": ("024$z", "013$z 017$z 072$z 073$z", "004I$0"),
    "former_system_number": ("035$z", "035$z", ""),
    "meeting_number": ("111$n 711$n", "710$d 711$d", "030F/*$j"),
    "meeting_date": ("111$d 711$d", "710$f 711$f", "030F/*$p"),
    "language_note": ("546$a", "", "046L$a"),
    "work": ("240$amnprsko 130$amnprsko 383$abc 384$a", "500$ahirsuw", "022A/*$amnpr"),
    "medium": ("382$ab", "", "032X$a8"),
    "performers": ("511$a", "323$a", ""),
    "credits": ("508$a", "322$a", ""),
    "printer": ("028$b", "210$g 071$b", "033C$n 007D$b"),
    "languages": ("041$ad", "101$a", "010@$a"),
    "country": ("008/15-17", "102$a", "019@$a"),
    "numbering": ("362$a", "207$a", "031@$a"),
    "host": ("773$t 800$t 810$t 811$t", "461$ta 463$ta", "039B$ta 036D$8 036F/*$a"),
    "host_place": ("773$g 800$v 810$v 811$v", "461$v 463$v", "031A$djeh 036D$l 036F/*$l"),
    "details": ("300$bc", "215$cd", "034M$a 034I$a"),
    "accompanying": ("300$e", "215$e", "034K$a"),
    "format": ("347$b 344$cg 346$a", "", ""),
    "system_details": ("538$a", "337$a", "048H/*$a"),
    "playing_time": ("306$a", "127$a", ""),
    "coordinates": ("034$defg 255$c", "123$defg 206$d", "035G$abcd"),
}
# What the carrier, the record's own number, its links and the original script are read from.
_OTHER_TAGS = {
    Flavour.MARC21: "001 003 007 019 337 338 533 776 856 880",
    Flavour.UNIMARC: "001 106 130 135 325 452 801 856",
    Flavour.PICA: "002@ 002C 003@ 003D 003O 009Q 017C 039I",
}

# No-break, thin and other spaces, which word processors put in figures and before units.
_ODD_SPACE = re.compile("[\u00a0\u2000-\u200a\u202f\u205f\u3000]")

_Readers = dict[str, list[tuple[str, Finder]]]


def selectors(flavour: Flavour, element: str) -> list[Selector]:
    return list(map(Selector.parse, _TABLE[element][list(Flavour).index(flavour)].split()))


def _finder(selector: Selector, tag: str) -> Finder:
    if selector.is_pica:
        return lambda text: selector.parts(tag, text) if selector.covers(Field(tag, text)) else []
    if selector.is_whole:
        return selector.find_subfields
    if selector.subfields:
        return lambda text: [selector.value(tag, text)]
    positions = slice(selector.offset, selector.offset + selector.length)
    return lambda text: [text[positions]]


@cache
def _layout(flavour: Flavour) -> tuple[Tags, _Readers]:
    """Every tag that is read; and for each element its tags, each with what finds it there."""
    tags = _OTHER_TAGS[flavour].split()
    readers: _Readers = {name: [] for name in _TABLE}
    for name in _TABLE:
        for selector in selectors(flavour, name):
            tags.append(tag := selector.tag[:4])
            readers[name].append((tag, _finder(selector, tag)))
    return Tags(tags), readers


class Elements:
    """A record's elements as they are transcribed. Reading them is the hottest path in matching."""

    def __init__(self, record: Record, only: Tags | None = None) -> None:
        """With `only`, an element kept in other tags may seem to be missing."""
        tags, self._readers = _layout(record.flavour)
        self.record = record
        if not record.text.isascii() and _ODD_SPACE.search(record.text):
            record = Record(_ODD_SPACE.sub(" ", record.text), record.flavour)
        self.described = record.narrowed(only or tags)
        self._by_tag = self.described.by_tag

    def text(self, element: str) -> str:
        """From the first field that has the element."""
        for tag, find in self._readers[element]:
            if tag in self._by_tag:
                for text in self._by_tag[tag]:
                    if value := " ".join(find(text)):
                        return value
        return ""

    def every(self, element: str) -> list[str]:
        """A text for each field that has the element."""
        found: list[str] = []
        for tag, find in self._readers[element]:
            if tag in self._by_tag:
                found += filter(None, map(" ".join, map(find, self._by_tag[tag])))
        return found

    def apart(self, element: str) -> list[str]:
        """A text for each subfield that has the element."""
        found: list[str] = []
        for tag, find in self._readers[element]:
            if tag in self._by_tag:
                for text in self._by_tag[tag]:
                    found += find(text)
        return found
