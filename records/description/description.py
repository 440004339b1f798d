"""A record's elements, each worked out the first time it is wanted."""

import re
from collections.abc import Callable
from functools import lru_cache, wraps
from itertools import count
from typing import Any

from records import identifiers
from records.description import carrier, numbers
from records.description.materials import Material, materials
from records.description.sources import Elements
from records.description.words import Words, words
from records.folding import fold
from records.record import Field, Flavour, RecordType

_NO_NAME = re.compile(
    r"\bs\. ?[nl]\b|not identified|\bn\. ?p\b|\bo\. ?o\b|\bthe author\b", re.IGNORECASE
)
_TRADE_WORDS = frozenset(
    """co company inc incorporated ltd limited corp corporation pub publ publisher publishers
    publishing publications press pr books book house son sons bros brothers printed print sold
    sale published distributed verlag verl gmbh editions edition ed editeur editore editorial
    editora ediciones librairie libr cie impr imprimerie available
    izd izdatelstvo изд во издательство wydawn wydawnictwo forlag forlaget uitgeverij
    chubanshe shuppan shuppansha 出 版 社 公 司 書 书 局 店""".split()  # noqa: SIM905
)
_ROLE_WORDS = frozenset(
    """edited ed editor editors translated tr trans compiled comp introduction introd illustrated
    illus illustrations prepared foreword preface pref notes others hrsg herausgegeben
    written""".split()  # noqa: SIM905
)
_ADAPTED = re.compile(
    r"\b(?:abridg|abr\b|simplifi|retold|adapt[ae]|condensed|gekurzt|nacherzahl|abrege|abreviad"
    r"|ridott|verkort|naverteld)"
)
_STRAY_PAGES = re.compile(r"(?:l\.|\[?\d).*\d\]? ?p\b(?!\.? (?:of|de)\b)")
_VOLUME_NAMED = re.compile(r"\b(?:v|vol|volume|bd|t|pt)\b\.? ?(\d+)", re.IGNORECASE)
_SCALE = re.compile(r"(?:1 ?: ?|^)(\d[\d,. ]{2,})")
_GUESS = re.compile(r"\?|(?<!\d)[12]\d\d?(?:[-_]|\.?$)|between|\bca\.|n\. ?d\b")
# The tags for people; and the subfields for surname, forename, and a name that is not so divided.
_NAME_FIELDS = {
    Flavour.MARC21: (("100", "700"), ("a", "D", "a")),
    Flavour.UNIMARC: (("700", "701", "702"), ("a", "b", "a")),
    Flavour.PICA: (("028A", "028B", "028C"), ("aA", "dD", "P8")),
}
_ROMANISING = re.compile("[ĭʹʻʼḥḤṣṢṭṬḍāīū]|[čšž].*j\\b")
_ROMANISED = frozenset(
    """ara per ota urd pus heb yid amh rus ukr bel bul srp mac kaz gre grc arm geo hin san ben tam
    tib""".split()  # noqa: SIM905
)
_SERIALS = count(1)
_NUMBER_READERS = {"isbn": identifiers.isbn, "issn": identifiers.issn, "lccn": identifiers.lccn}


class once[T]:  # noqa: N801
    """`functools.cached_property` without the lock that it takes before Python 3.12."""

    def __init__(self, compute: Callable[[Description], T]) -> None:
        self._compute, self._name = compute, compute.__name__

    def __get__(self, description: Description, owner: Any = None) -> T:
        value = description.__dict__[self._name] = self._compute(description)
        return value


def remembered[T](read: Callable[[Description], T]) -> Callable[[Description], T]:
    """`once`, for the readers in this package's other modules."""
    name = f"{read.__module__}.{read.__name__}"

    @wraps(read)
    def recall(description: Description) -> T:
        known = description.__dict__
        if name not in known:
            known[name] = read(description)
        return known[name]  # type: ignore[no-any-return]

    return recall


class Description(Elements):
    compared: tuple[int, dict[object, object]] = (0, {})
    """The `serial` of the last description that this one was compared with, and the grades."""

    @once
    def serial(self) -> int:
        """Unlike `id`, never used again."""
        return next(_SERIALS)

    def in_script(self, tag: str, codes: str) -> list[str]:
        """These subfields of each 880 that gives this tag in another script."""
        if self.described.flavour is not Flavour.MARC21:
            return []
        linked = (text for text in self.described.texts("880") if f"\x1f6{tag}" in text)
        return [" ".join(Field("880", text).values(codes)) for text in linked]

    @once
    def notes(self) -> list[str]:
        tag = {Flavour.MARC21: "500", Flavour.UNIMARC: "300", Flavour.PICA: "037A"}
        return self.record.values(tag[self.record.flavour], "a")

    @once
    def inverted_names(self) -> list[str]:
        """Each person as "Surname, Forename", the main author first."""
        record = self.described
        tags, codes = _NAME_FIELDS[record.flavour]
        fields = (Field(tag, text) for tag in tags for text in record.texts(tag))
        return [
            ", ".join(each.values(codes[0])[:1] + each.values(codes[1]))
            or " ".join(each.values(codes[2]))
            for each in fields
            if "\x1f5" not in each.text
        ]

    @once
    def is_romanised(self) -> bool:
        marked = not self.language and _ROMANISING.search(self.text("title")) is not None
        return marked or self.language in _ROMANISED or bool(self.in_script("245", "a"))

    @once
    def extent_text(self) -> str:
        """Old conversions took the "l." of "3 p. l., 180 p." for the start of the illustrations."""
        text = self.text("extent")
        stray = text.endswith((".", ",")) and _STRAY_PAGES.match(self.text("illustrations"))
        return f"{text} {stray[0]}" if stray else text

    @once
    def joined_title(self) -> str:
        return " ".join(self.full_title)

    def _words(self, element: str) -> Words:
        return words(" ".join(self.every(element)))

    @once
    def title(self) -> Words:
        return _title(self.text("title"))

    @once
    def subtitle(self) -> Words:
        return _title(self.text("subtitle"))

    @once
    def part_number(self) -> Words:
        return numbers.designation(self.text("part_number"))

    @once
    def part_name(self) -> Words:
        return words(self.text("part_name"))

    @once
    def full_title(self) -> Words:
        return self.title + self.subtitle + self.part_name

    @once
    def title_page(self) -> Words:
        """Everything transcribed: cataloguers divide the same words differently."""
        return self.full_title + self.part_number + self._words("responsibility")

    @once
    def script_title(self) -> Words:
        """The title in its original script, where the 245 is romanised."""
        if self.described.flavour is Flavour.MARC21:
            for text in self.described.texts("880"):
                if "\x1f6245" in text:
                    return words(" ".join(Field("880", text).values("abp")))
        return ()

    @once
    def variant_titles(self) -> list[Words]:
        return [words(text) for text in self.every("variant_titles")]

    @once
    def responsibility(self) -> Words:
        return tuple(
            w for w in self._words("responsibility") if len(w) > 2 and w not in _ROLE_WORDS
        )

    @once
    def person(self) -> Words:
        """The main author, surname first."""
        name = self.text("person")
        if name and self.described.flavour is Flavour.PICA:
            name = f"{name.partition(' ; ID:')[0]} {self.described.first('028A', 'd')}"
        return _name(name)

    @once
    def body(self) -> Words:
        return words(self.text("body"))

    @once
    def people(self) -> list[Words]:
        added = map(_name, self.every("people"))
        return list(filter(None, [self.person, *added]))

    @once
    def bodies(self) -> list[Words]:
        return list(filter(None, [self.body, *map(words, self.every("bodies"))]))

    @once
    def year(self) -> int:
        """The coded year, or else the first one transcribed; 0 if neither is known."""
        coded = self.text("coded_year")
        if len(coded) == 4 and coded.isascii() and coded.isdigit() and "1400" <= coded < "2100":
            return int(coded)
        return next(iter(self.stated_years), 0)

    @once
    def stated_years(self) -> list[int]:
        return numbers.years(" ".join(self.every("date")))

    @once
    def years(self) -> set[int]:
        """Also those of copyright, of printing, and of the original of a reprint."""
        second = numbers.years(self.text("coded_second_year"))
        return {self.year, *self.stated_years, *second} - {0}

    @once
    def year_is_a_guess(self) -> bool:
        """As in "[19--]", "[187-?]" and "[1900?]"."""
        coded = (
            self.described.control("008")[6:7] if self.described.flavour is Flavour.MARC21 else ""
        )
        return coded == "q" or _GUESS.search(self.text("date")) is not None

    @once
    def publisher(self) -> Words:
        return _publisher(" ".join(self.every("publisher")))

    @once
    def places(self) -> list[Words]:
        return list(filter(None, map(_named, self.apart("place"))))

    @once
    def extent(self) -> numbers.Extent:
        return numbers.extent(self.extent_text)

    @once
    def is_set(self) -> bool:
        """Whether it describes several volumes, by its extent or by their ISBNs."""
        if self.described.flavour is Flavour.PICA and self.described.first("002@", "0")[1:2] == "c":
            return True
        qualifiers = " ".join(self.every("isbn_qualifier"))
        several = qualifiers and len(set(_VOLUME_NAMED.findall(qualifiers))) > 1
        return several or self.extent.volumes > 1 or self.described.leader[19:20] == "a"

    @once
    def size(self) -> int:
        return numbers.centimetres(self.text("size"))

    @once
    def edition(self) -> numbers.Edition:
        return numbers.edition(self.text("edition"))

    @once
    def is_adapted(self) -> bool:
        """Whether it says that it is abridged, simplified or retold."""
        stated = f"{self.text('edition')} {self.text('responsibility')}"
        return _ADAPTED.search(fold(stated)) is not None

    @once
    def series(self) -> list[Words]:
        return [words(text) for text in self.every("series")]

    @once
    def series_numbers(self) -> set[Words]:
        texts = self.every("series_number")
        return set(filter(None, map(numbers.designation, texts)))

    @once
    def carrier(self) -> str:
        return carrier.carrier(self.described, self.extent_text)

    @once
    def material(self) -> str:
        return carrier.material(self.described)

    @once
    def issuance(self) -> str:
        return carrier.issuance(self.described)

    @once
    def materials(self) -> tuple[Material, ...]:
        if self.described.record_type is RecordType.AUTHORITY:
            return (Material.AUTHORITY,)
        return materials(self.material, self.issuance)

    @once
    def language(self) -> str:
        code = self.text("language")[:3].lower()
        return code if code.isalpha() and code not in ("und", "mul", "zxx") else ""

    @once
    def scale(self) -> str:
        found = _SCALE.search(self.text("scale"))
        return re.sub(r"\D", "", found[1]) if found else ""

    @once
    def presentation(self) -> Words:
        """For music: full score, vocal score, parts and so on."""
        if self.material != "score":
            return ()
        text = fold(f"{self.text('presentation')} {self.extent_text}")
        forms = ("vocal score", "miniature score", "study score", "piano score", "score", "parts")
        found = next((form for form in forms if form in text), "")
        return (found,) if found else ()

    @once
    def standard_numbers(self) -> dict[str, set[str]]:
        return {
            kind: set(filter(None, map(read, texts)))
            for kind, read in _NUMBER_READERS.items()
            if (texts := self.apart(kind))
        }

    @once
    def codes(self) -> list[set[str]]:
        """Document, report and publishers' numbers, without their spacing and punctuation."""
        return [
            set(filter(None, map(_code, self.apart(element))))
            for element in ("document_number", "report_number", "publisher_number")
        ]


# These texts recur: in the two records compared, and in all of one publisher's.
@lru_cache(maxsize=5000)
def _named(text: str) -> Words:
    return () if _NO_NAME.search(text) else words(text)


@lru_cache(maxsize=5000)
def _publisher(text: str) -> Words:
    return tuple(word for word in _named(text) if word not in _TRADE_WORDS)


@lru_cache(maxsize=5000)
def _code(text: str) -> str:
    return fold(text).replace(" ", "")


def _title(text: str) -> Words:
    """A statement of responsibility left inside a title is cut off."""
    return words(text.partition(" / ")[0])


@lru_cache(maxsize=5000)
def _name(text: str) -> Words:
    """Initials are kept, and a surname of several words becomes one."""
    surname, comma, rest = text.partition(",")
    if not comma:
        return tuple(fold(text).split())
    return tuple(filter(None, (fold(surname).replace(" ", ""), *fold(rest).split())))
