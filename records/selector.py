"""A selector names text inside a record: tag pattern, subfields, offset and length."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from records.messages import Message
from records.record import FIELD_MARK, SUBFIELD_MARK, Field, Record, Tags

LEADER = "LDR"

Finder = Callable[[str], list[str]]

_MARC_TAG = r"[0-9A-Za-z.]{3}"
_PICA_TAG = r"[012.][0-9.]{2}[A-Z@.]"
_OCCURRENCE = r"\*|[0-9]{2,3}-[0-9]{2,3}|[0-9.]{2,3}"
_TAG = re.compile(
    rf"(?P<pica>{_PICA_TAG})(?:/(?P<slash>{_OCCURRENCE})|\[(?P<bracket>{_OCCURRENCE})\])?"
    rf"|(?P<marc>{_MARC_TAG})"
)
_REST = re.compile(r"[$.]?(?P<codes>\*|[0-9A-Za-z$]*)(?:/(?P<start>\d+)(?P<to>-(?P<end>\d*))?)?")


class SelectorError(ValueError):
    pass


@dataclass(frozen=True, slots=True)
class Selector:
    """`tag` is a MARC tag, `LDR`, or a PICA+ tag with an optional occurrence (`045F/01`).

    A dot in a tag stands for any character, and so does an X among a MARC tag's digits.
    """

    tag: str
    subfields: str = ""
    offset: int = 0
    length: int = 0
    _pattern: re.Pattern[str] | None = field(init=False, repr=False, compare=False)
    find_subfields: Finder = field(init=False, repr=False, compare=False)
    """Gives the chosen subfields in a data field's text."""
    _name: str = field(init=False, repr=False, compare=False)
    _occurrence: str | None = field(init=False, repr=False, compare=False)
    is_whole: bool = field(init=False, repr=False, compare=False)
    is_one_tag: bool = field(init=False, repr=False, compare=False)
    """Whether every field with exactly this tag is selected, and no other."""

    def __post_init__(self) -> None:
        found = _TAG.fullmatch(self.tag)
        if not found:
            raise SelectorError(
                Message(
                    "“%(tag)s” is not a tag. Use a MARC tag such as 245, 6XX or LDR, or a PICA+ "
                    "tag such as 021A.",
                    tag=self.tag,
                )
            )
        name = found["pica"] or found["marc"]
        occurrence = None
        if found["pica"]:
            # With none given, a copy field means every copy and any other field its first kind.
            occurrence = found["slash"] or found["bracket"] or ("*" if name[0] in "2." else "00")
        elif re.fullmatch(r"[0-9Xx.]{3}", name):
            name = name.upper().replace("X", ".")
        elif name.upper() == LEADER:
            name = LEADER
        # Koha's API writes "no offset" as -1, so that too means the whole value.
        object.__setattr__(self, "is_whole", self.length <= 0 and self.offset in (0, -1))
        object.__setattr__(
            self, "is_one_tag", not occurrence and "." not in name and name != LEADER
        )
        codes = re.escape(self.subfields) or f"^{SUBFIELD_MARK}"
        subfields = re.compile(f"{SUBFIELD_MARK}[{codes}]([^{SUBFIELD_MARK}]*)")
        object.__setattr__(self, "find_subfields", subfields.findall)
        object.__setattr__(self, "_name", name)
        object.__setattr__(self, "_occurrence", occurrence)
        object.__setattr__(self, "_pattern", re.compile(name) if "." in name else None)

    @classmethod
    def parse(cls, text: str) -> Selector:
        """Read `245$ab`, `200f`, `700*`, `008/07-10`, `100$a/09-12` or a PICA Path."""
        tag = _TAG.match(text)
        rest = tag and _REST.fullmatch(text, tag.end())
        if not tag or not rest:
            raise SelectorError(
                Message(
                    "“%(text)s” is not a selector. Write a tag, then any subfields or positions: "
                    "245$ab, 700*, 008/07-10 or 021A$a.",
                    text=text,
                )
            )
        start = int(rest["start"] or 0)
        if rest["end"]:
            length = int(rest["end"]) - start + 1
            if length < 1:
                raise SelectorError(
                    Message("In “%(text)s” the positions run backwards.", text=text)
                )
        else:
            length = 1 if rest["start"] and not rest["to"] else 0
        return cls(tag[0], re.sub(r"[$*]", "", rest["codes"]), start, length)

    @property
    def is_pica(self) -> bool:
        return self._occurrence is not None

    def __str__(self) -> str:
        text = f"{self.tag}${self.subfields}" if self.subfields else self.tag
        if self.is_whole:
            return text
        if self.offset < 0:
            if self.length > 0:
                return str(
                    Message(
                        "%(text)s (from %(offset)d before the end, %(length)d long)",
                        text=text,
                        offset=-self.offset,
                        length=self.length,
                    )
                )
            return str(
                Message("%(text)s (from %(offset)d before the end)", text=text, offset=-self.offset)
            )
        if self.length == 1:
            return f"{text}/{self.offset:02d}"
        last = f"{self.offset + self.length - 1:02d}" if self.length > 0 else ""
        return f"{text}/{self.offset:02d}-{last}"

    def names(self, tag: str) -> bool:
        return self._pattern.fullmatch(tag) is not None if self._pattern else tag == self._name

    def covers(self, candidate: Field) -> bool:
        """Whether this field is one of those selected."""
        return self.names(candidate.tag) and self._covers_occurrence(candidate.text)

    def _covers_occurrence(self, text: str) -> bool:
        wanted = self._occurrence or "*"
        if wanted == "*":
            return True
        actual = text.partition(SUBFIELD_MARK)[0] or "00"
        if "-" in wanted:
            low, high = wanted.split("-")
            return int(low) <= int(actual) <= int(high)
        return re.fullmatch(wanted, actual) is not None

    def fields(self, record: Record) -> Sequence[tuple[str, str]]:
        """The tag and text of each selected field, in record order."""
        name = self._name
        if name == LEADER:
            return [(LEADER, record.leader)] if record.leader else []
        if self._pattern:
            if len(name) != record.tag_width:
                return []
            found = re.findall(f"{FIELD_MARK}({name})([^{FIELD_MARK}]*)", record.text)
        else:
            texts = record.texts(name)
            if not texts:
                return ()
            found = [(name, text) for text in texts]
        if self._occurrence is None:
            return found
        return [pair for pair in found if self._covers_occurrence(pair[1])]

    def parts(self, tag: str, text: str) -> list[str]:
        """The chosen subfields of one field, or a control field's whole value."""
        if SUBFIELD_MARK in text:
            return self.find_subfields(text)
        return [text] if tag.startswith("00") or not tag.isdigit() else []

    def cut(self, value: str) -> str:
        if self.is_whole:
            return value
        value = value[self.offset :]
        return value[: self.length] if self.length > 0 else value

    def value(self, tag: str, text: str) -> str:
        """One field's chosen subfields, joined by spaces and then cut."""
        value = " ".join(self.parts(tag, text))
        return value if self.is_whole else self.cut(value)

    def first(self, record: Record) -> str:
        """The value of the first selected field that has one."""
        if self.is_one_tag:
            for text in record.texts(self._name):
                if value := self.value(self._name, text):
                    return value
            return ""
        return next(iter(self.values(record)), "")

    def values(self, record: Record) -> list[str]:
        """One value for each selected field that has one."""
        if self.is_one_tag:
            name = self._name
            return [value for text in record.texts(name) if (value := self.value(name, text))]
        return [value for tag, text in self.fields(record) if (value := self.value(tag, text))]


def tags_of(selectors: Iterable[Selector]) -> Tags:
    return Tags(each._name for each in selectors)
