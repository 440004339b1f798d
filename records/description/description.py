"""A record's elements, each worked out the first time it is wanted."""

import re
from collections.abc import Callable
from functools import cached_property, wraps
from itertools import count

from records.description import carrier, numbers
from records.description.materials import Material, materials
from records.description.sources import Elements
from records.description.words import Words
from records.record import Field, Flavour, RecordType

_STRAY_PAGES = re.compile(r"(?:l\.|\[?\d).*\d\]? ?p\b(?!\.? (?:of|de)\b)")
_SCALE = re.compile(r"(?:1 ?: ?|^)(\d[\d,. ]{2,})")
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


def remembered[T](read: Callable[[Description], T]) -> Callable[[Description], T]:
    """`cached_property`, for the readers in this package's other modules."""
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

    @cached_property
    def serial(self) -> int:
        """Unlike `id`, never used again."""
        return next(_SERIALS)

    def in_script(self, tag: str, codes: str) -> list[str]:
        """These subfields of each 880 that gives this tag in another script."""
        if self.described.flavour is not Flavour.MARC21:
            return []
        linked = (text for text in self.described.texts("880") if f"\x1f6{tag}" in text)
        return [" ".join(Field("880", text).values(codes)) for text in linked]

    @cached_property
    def notes(self) -> list[str]:
        tag = {Flavour.MARC21: "500", Flavour.UNIMARC: "300", Flavour.PICA: "037A"}
        return self.record.values(tag[self.record.flavour], "a")

    @cached_property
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

    @cached_property
    def is_romanised(self) -> bool:
        marked = not self.language and _ROMANISING.search(self.text("title")) is not None
        return marked or self.language in _ROMANISED or bool(self.in_script("245", "a"))

    @cached_property
    def extent_text(self) -> str:
        """Old conversions took the "l." of "3 p. l., 180 p." for the start of the illustrations."""
        text = self.text("extent")
        stray = text.endswith((".", ",")) and _STRAY_PAGES.match(self.text("illustrations"))
        return f"{text} {stray[0]}" if stray else text

    @cached_property
    def part_number(self) -> Words:
        return numbers.designation(self.text("part_number"))

    @cached_property
    def year(self) -> int:
        """The coded year, or else the first one transcribed; 0 if neither is known."""
        coded = self.text("coded_year")
        if len(coded) == 4 and coded.isascii() and coded.isdigit() and "1400" <= coded < "2100":
            return int(coded)
        return next(iter(self.stated_years), 0)

    @cached_property
    def stated_years(self) -> list[int]:
        return numbers.years(" ".join(self.every("date")))

    @cached_property
    def years(self) -> set[int]:
        """Also those of copyright, of printing, and of the original of a reprint."""
        second = numbers.years(self.text("coded_second_year"))
        return {self.year, *self.stated_years, *second} - {0}

    @cached_property
    def size(self) -> int:
        return numbers.centimetres(self.text("size"))

    @cached_property
    def series_numbers(self) -> set[Words]:
        texts = self.every("series_number")
        return set(filter(None, map(numbers.designation, texts)))

    @cached_property
    def carrier(self) -> str:
        return carrier.carrier(self.described, self.extent_text)

    @cached_property
    def material(self) -> str:
        return carrier.material(self.described)

    @cached_property
    def issuance(self) -> str:
        return carrier.issuance(self.described)

    @cached_property
    def materials(self) -> tuple[Material, ...]:
        if self.described.record_type is RecordType.AUTHORITY:
            return (Material.AUTHORITY,)
        return materials(self.material, self.issuance)

    @cached_property
    def language(self) -> str:
        code = self.text("language")[:3].lower()
        return code if code.isalpha() and code not in ("und", "mul", "zxx") else ""

    @cached_property
    def scale(self) -> str:
        found = _SCALE.search(self.text("scale"))
        return re.sub(r"\D", "", found[1]) if found else ""
