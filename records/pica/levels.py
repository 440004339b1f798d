"""A stored PICA+ record taken apart into its title, local and copy levels."""

from collections.abc import Iterable
from dataclasses import dataclass

from records.record import SUBFIELD_MARK, Field, Flavour, Record

ILN_TAG = "101@"
EPN_TAG = "203@"
LAST_COPY = 999


@dataclass(frozen=True, slots=True)
class Copy:
    """The level 2 fields that share an occurrence."""

    fields: tuple[Field, ...]

    @property
    def occurrence(self) -> str:
        return self.fields[0].text.partition(SUBFIELD_MARK)[0]

    @property
    def number(self) -> int:
        return int(self.occurrence) if self.occurrence.isdecimal() else 0

    @property
    def epn(self) -> str:
        return _first(self.fields, EPN_TAG, "0")

    def numbered(self, number: int) -> Copy:
        head = f"{number:02d}"
        return Copy(tuple(Field.of(each.tag, head, each.subfields) for each in self.fields))


@dataclass(frozen=True, slots=True)
class Local:
    """One library's level 1 fields and its copies."""

    fields: tuple[Field, ...] = ()
    copies: tuple[Copy, ...] = ()

    @property
    def iln(self) -> str:
        return _first(self.fields, ILN_TAG, "a")

    @property
    def is_marked(self) -> bool:
        """Without a 101@, nothing sets its fields apart from those of the library before it."""
        return any(field.tag == ILN_TAG for field in self.fields)

    @property
    def all_fields(self) -> list[Field]:
        return [*self.fields, *(field for copy in self.copies for field in copy.fields)]


@dataclass(frozen=True, slots=True)
class Levels:
    title: tuple[Field, ...] = ()
    locals: tuple[Local, ...] = ()

    @classmethod
    def of(cls, record: Record) -> Levels:
        """Each 101@ starts a local record. Holdings before the first make one with no ILN."""
        title: list[Field] = []
        blocks: list[list[Field]] = []
        for field in record.fields:
            if field.tag[0] not in "12":
                title.append(field)
            elif field.tag == ILN_TAG or not blocks:
                blocks.append([field])
            else:
                blocks[-1].append(field)
        return cls(tuple(title), tuple(map(_local, blocks)))

    @property
    def record(self) -> Record:
        """An unmarked local record goes first, where it cannot be taken for another library's."""
        fields = list(self.title)
        for local in sorted(self.locals, key=lambda local: local.is_marked):
            fields += sorted(local.all_fields, key=lambda field: field.tag != ILN_TAG)
        return Record.of(fields, flavour=Flavour.PICA)


def _local(block: list[Field]) -> Local:
    copies: dict[str, list[Field]] = {}
    for field in block:
        if field.tag[0] == "2":
            copies.setdefault(field.text.partition(SUBFIELD_MARK)[0], []).append(field)
    own = tuple(field for field in block if field.tag[0] == "1")
    return Local(own, tuple(Copy(tuple(fields)) for fields in copies.values()))


def _first(fields: Iterable[Field], tag: str, code: str) -> str:
    values = (value for field in fields if field.tag == tag for value in field.values(code))
    return next(values, "").strip()
