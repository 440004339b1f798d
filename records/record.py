"""The one record model: an ordered list of fields, kept as undivided text.

Building an object per subfield costs more than all the matching, so a record is a single string
and is split only when somebody asks.
"""

import re
from collections.abc import Iterable, Sequence
from enum import StrEnum
from hashlib import sha256
from itertools import groupby
from typing import NamedTuple

FIELD_MARK = "\x1e"
SUBFIELD_MARK = "\x1f"
FEW_SEARCHES = 5
DEFAULT_LEADER = "00000nam a2200000   4500"


class Flavour(StrEnum):
    """Which standard gives the tags their meaning."""

    MARC21 = "marc21"
    UNIMARC = "unimarc"
    PICA = "pica"

    @property
    def label(self) -> str:
        return {"marc21": "MARC 21", "unimarc": "UNIMARC", "pica": "PICA+"}[self.value]


class RecordType(StrEnum):
    BIBLIO = "biblio"
    AUTHORITY = "authority"


# These letters begin every stored record, so they never change.
_LETTERS = {Flavour.MARC21: "M", Flavour.UNIMARC: "U", Flavour.PICA: "P"}
_FLAVOURS = {ord(letter): flavour for flavour, letter in _LETTERS.items()}


class Field(NamedTuple):
    """A tag and its text: a control value, or a head followed by marked subfields.

    The head holds the two indicators in MARC, and the occurrence (or nothing) in PICA+.
    """

    tag: str
    text: str

    @classmethod
    def of(cls, tag: str, head: str, subfields: Iterable[tuple[str, str]]) -> Field:
        return cls(tag, head + "".join(SUBFIELD_MARK + code + value for code, value in subfields))

    @property
    def is_control(self) -> bool:
        if SUBFIELD_MARK in self.text:
            return False
        return self.tag.startswith("00") or not self.tag.isdigit()

    @property
    def head(self) -> str:
        return "" if self.is_control else self.text.partition(SUBFIELD_MARK)[0]

    @property
    def subfields(self) -> list[tuple[str, str]]:
        return [(part[:1], part[1:]) for part in self.text.split(SUBFIELD_MARK)[1:]]

    def values(self, codes: str) -> list[str]:
        """The values of the subfields with these codes, in record order."""
        return subfield_values(self.text, codes)


def subfield_values(text: str, codes: str) -> list[str]:
    """The values in a field's text that have one of these codes; no codes means all."""
    parts = text.split(SUBFIELD_MARK)[1:]
    if not codes:
        return [part[1:] for part in parts]
    return [part[1:] for part in parts if part and part[0] in codes]


def digest(data: bytes | memoryview) -> int:
    """A fingerprint of a packed record that fits a BIGINT column."""
    return int.from_bytes(sha256(data).digest()[:8], signed=True)


class Tags:
    """Some tags, ready to be looked for together. A dot stands for any character."""

    def __init__(self, tags: Iterable[str]) -> None:
        # A branch for each first character spares the pattern most of its failed attempts.
        branches = groupby(sorted(set(tags)), key=lambda tag: tag[0])
        any_one = "|".join(f"{one}(?:{'|'.join(t[1:] for t in rest)})" for one, rest in branches)
        start, text = f"{FIELD_MARK}({any_one or '(?!)'})", f"[^{FIELD_MARK}]*"
        self.fields = re.compile(f"{start}({text})").findall
        self.lines = re.compile(f"{FIELD_MARK}((?:{any_one or '(?!)'}){text})").findall


class Record:
    """An immutable MARC 21, UNIMARC or PICA+ record.

    `text` is the leader (empty in PICA+), then each field as FIELD_MARK, tag and field text.
    The leader's record length and base address describe a file, not a record: they are kept as
    zeros and worked out on export.
    """

    __slots__ = ("_by_tag", "_digest", "_packed", "_searches", "flavour", "tag_width", "text")

    def __init__(self, text: str, flavour: Flavour = Flavour.MARC21) -> None:
        self.text = text
        self.flavour = flavour
        self.tag_width = 4 if flavour is Flavour.PICA else 3
        self._searches = 0
        self._packed: bytes | None = None
        self._digest: int | None = None
        self._by_tag: dict[str, list[str]] | None = None

    @classmethod
    def of(
        cls,
        fields: Iterable[Field],
        leader: str = DEFAULT_LEADER,
        flavour: Flavour = Flavour.MARC21,
    ) -> Record:
        start = "" if flavour is Flavour.PICA else plain_leader(leader, flavour)
        return cls(FIELD_MARK.join([start, *(tag + text for tag, text in fields)]), flavour)

    @classmethod
    def unpack(cls, data: bytes | memoryview, digest: int | None = None) -> Record:
        """The record that `pack` stored. Give its digest if that was stored with it."""
        record = cls(str(data[1:], "utf-8"), _FLAVOURS[data[0]])
        record._packed, record._digest = bytes(data), digest
        return record

    def pack(self) -> bytes:
        """The stored form: lossless, and with no ceiling on length."""
        if self._packed is None:
            self._packed = (_LETTERS[self.flavour] + self.text).encode()
        return self._packed

    @property
    def digest(self) -> int:
        if self._digest is None:
            self._digest = digest(self.pack())
        return self._digest

    @property
    def leader(self) -> str:
        return "" if self.flavour is Flavour.PICA else self.text[:24]

    @property
    def fields(self) -> list[Field]:
        width = self.tag_width
        return [Field(line[:width], line[width:]) for line in self.text.split(FIELD_MARK)[1:]]

    @property
    def by_tag(self) -> dict[str, list[str]]:
        """Each tag's field texts, in record order. Shared, so callers must not alter it."""
        if self._by_tag is None:
            width = self.tag_width
            found: dict[str, list[str]] = {}
            for line in self.text.split(FIELD_MARK)[1:]:
                tag = line[:width]
                if tag in found:
                    found[tag].append(line[width:])
                else:
                    found[tag] = [line[width:]]
            self._by_tag = found
        return self._by_tag

    def narrowed(self, tags: Tags) -> Record:
        """The record with only these tags to look up, which costs less than having them all."""
        found: dict[str, list[str]] = {}
        for tag, text in tags.fields(self.text):
            if tag in found:
                found[tag].append(text)
            else:
                found[tag] = [text]
        record = Record(self.text, self.flavour)
        record._by_tag = found
        return record

    def texts(self, tag: str) -> Sequence[str]:
        """The texts of the fields with this tag. Finding a few is cheaper than `by_tag`."""
        if self._by_tag is not None:
            return self._by_tag.get(tag, ())
        self._searches += 1
        if self._searches > FEW_SEARCHES or len(tag) != self.tag_width:
            return self.by_tag.get(tag, ())
        text, mark, found, end = self.text, FIELD_MARK + tag, [], 0
        while (start := text.find(mark, end)) >= 0:
            end = text.find(FIELD_MARK, start + 1) % (len(text) + 1)
            found.append(text[start + len(mark) : end])
        return found

    def control(self, tag: str) -> str:
        """The first field with this tag, whole, or an empty string."""
        if self._by_tag is not None or len(tag) != self.tag_width:
            return self.by_tag.get(tag, ("",))[0]
        text = self.text
        if not (start := text.find(FIELD_MARK + tag) + 1):
            return ""
        return text[start + len(tag) : text.find(FIELD_MARK, start) % (len(text) + 1)]

    def values(self, tag: str, codes: str) -> list[str]:
        """Every value of these subfields in fields with this tag."""
        return [value for text in self.texts(tag) for value in subfield_values(text, codes)]

    def first(self, tag: str, codes: str) -> str:
        """These subfields, joined by spaces, from the first field that has any."""
        for text in self.texts(tag):
            if values := subfield_values(text, codes):
                return " ".join(values)
        return ""

    @property
    def record_type(self) -> RecordType:
        if self.flavour is Flavour.PICA:
            authority = self.first("002@", "0").startswith("T")
        elif self.flavour is Flavour.UNIMARC:
            authority = self.text[6:7] in ("x", "y", "z")
        else:
            authority = self.text[6:7] == "z"
        return RecordType.AUTHORITY if authority else RecordType.BIBLIO

    @property
    def control_number(self) -> str:
        """The 001, or the PPN."""
        if self.flavour is Flavour.PICA:
            return self.first("003@", "0")
        return self.control("001")

    def with_fields(self, fields: Iterable[Field]) -> Record:
        return Record.of(fields, self.leader, self.flavour)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Record):
            return NotImplemented
        return self.flavour is other.flavour and self.text == other.text

    def __hash__(self) -> int:
        return hash(self.text)

    def __repr__(self) -> str:
        return f"Record({self.text!r}, {self.flavour!r})"


def plain_leader(leader: str, flavour: Flavour) -> str:
    """A 24-character leader with everything that only describes the file set to one value."""
    leader = leader.ljust(24)
    # Position 9 names the character set in MARC 21 only; UNIMARC authorities keep a type there.
    coding = "a" if flavour is Flavour.MARC21 else leader[9]
    return f"00000{leader[5:9]}{coding}2200000{leader[17:20]}45{leader[22:24]}"
