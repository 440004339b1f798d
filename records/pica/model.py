"""Title, authority, local and copy records as objects that keep the level rules."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import ClassVar

from records import record as core
from records.pica.fields import Field
from records.pica.levels import EPN_TAG, ILN_TAG, Levels, Local

Predicate = Callable[[Field], object]


class Record(ABC):
    """Fields of one level. Selecting and deleting reach into contained records."""

    level: ClassVar[int]

    def __init__(self, fields: Iterable[Field] = ()) -> None:
        self._fields: list[Field] = []
        for field in fields:
            self.append(field)

    def append(self, field: Field) -> None:
        name = type(self).__name__
        if field.level != self.level:
            raise ValueError(f"{name} takes level {self.level} fields, not {field.shorthand}.")
        if field in self._fields:
            raise ValueError(f"This {name} already holds that very {field.shorthand} field.")
        self._fields.append(field)

    def get_fields(self, pattern: str | re.Pattern[str] = "") -> list[Field]:
        """All fields, or those in whose shorthand the regular expression is found."""
        try:
            compiled = re.compile(pattern)
        except re.error as error:
            raise ValueError(f"{pattern!r} is not a regular expression: {error}.") from error
        return self.select(lambda field: compiled.search(field.shorthand))

    def select(self, predicate: Predicate) -> list[Field]:
        inner = [field for record in self._contained() for field in record.select(predicate)]
        return [*filter(predicate, self._fields), *inner]

    def delete(self, predicate: Predicate) -> None:
        self._fields = [field for field in self._fields if not predicate(field)]
        for record in self._contained():
            record.delete(predicate)

    def is_empty(self) -> bool:
        return not self.get_fields()

    def is_valid(self) -> bool:
        """A first check: it is identified, no field is empty, and the same holds inside it."""
        return (
            self._is_identified()
            and not any(field.is_empty() for field in self._fields)
            and all(record.is_valid() for record in self._contained())
        )

    def to_core(self) -> core.Record:
        """The record as Dovetail stores it. Fields with no subfields are left out."""
        return core.Record.of(self._core_fields(), flavour=core.Flavour.PICA)

    def _core_fields(self) -> list[core.Field]:
        own = [field.to_core() for field in self._fields if not field.is_empty()]
        return own + [field for record in self._contained() for field in record._core_fields()]

    def _contained(self) -> Sequence[Record]:
        return ()

    @abstractmethod
    def _is_identified(self) -> bool: ...

    def _only_value(self, tag: str, code: str) -> str | None:
        found = [field.get_subfields(code)[0] for field in self._fields if field.tag == tag]
        return found[0].value if len(found) == 1 and found[0] else None


class CopyRecord(Record):
    """One item. Its fields all have the item number as their occurrence."""

    level = 2

    def __init__(self, fields: Iterable[Field] = ()) -> None:
        self._item_number: int | None = None
        super().__init__(fields)

    @property
    def item_number(self) -> int | None:
        """Set by the first field."""
        return self._item_number

    @property
    def epn(self) -> str | None:
        return self._only_value(EPN_TAG, "0")

    def append(self, field: Field) -> None:
        if field.level == self.level and self._item_number not in (None, field.occurrence):
            raise ValueError(f"Field {field.shorthand} is not part of copy {self._item_number}.")
        super().append(field)
        self._item_number = field.occurrence

    def _is_identified(self) -> bool:
        return bool(self._fields and self._item_number)


class LocalRecord(Record):
    """One library's fields, and up to 999 copies."""

    level = 1

    def __init__(self, fields: Iterable[Field] = (), copies: Iterable[CopyRecord] = ()) -> None:
        self._copies: list[CopyRecord] = []
        super().__init__(fields)
        for copy in copies:
            self.add_copy_record(copy)

    @property
    def iln(self) -> str | None:
        return self._only_value(ILN_TAG, "a")

    def get_copy_records(self) -> list[CopyRecord]:
        return list(self._copies)

    def get_copy_record_by_item_number(self, number: int | str) -> CopyRecord | None:
        return next((copy for copy in self._copies if copy.item_number == int(number)), None)

    def add_copy_record(self, copy: CopyRecord) -> None:
        if copy.item_number is None:
            raise ValueError("The copy has no item number. Append a field to it first.")
        if self.get_copy_record_by_item_number(copy.item_number):
            raise ValueError(f"The local record already has a copy {copy.item_number}.")
        self._copies.append(copy)

    def remove_copy_record(self, copy: CopyRecord) -> None:
        if copy not in self._copies:
            raise ValueError("The local record does not hold this copy.")
        self._copies.remove(copy)

    def _contained(self) -> Sequence[Record]:
        return self._copies

    def _core_fields(self) -> list[core.Field]:
        # In a file, the 101@ is what starts a local record.
        return sorted(super()._core_fields(), key=lambda field: field.tag != ILN_TAG)

    def _is_identified(self) -> bool:
        return self.iln is not None


class _MainRecord(Record):
    level = 0

    @property
    def ppn(self) -> str | None:
        return self._only_value("003@", "0")

    @property
    def type(self) -> str | None:
        """The 002@, such as Aau or Tp1."""
        return self._only_value("002@", "0")


class AuthorityRecord(_MainRecord):
    def _is_identified(self) -> bool:
        return bool(self.ppn and self.type and self.type.startswith("T"))


class TitleRecord(_MainRecord):
    """A description, and the local records of the libraries that hold it."""

    def __init__(self, fields: Iterable[Field] = (), locals: Iterable[LocalRecord] = ()) -> None:
        self._locals: list[LocalRecord] = []
        super().__init__(fields)
        for local in locals:
            self.add_local_record(local)

    def get_local_records(self) -> list[LocalRecord]:
        return list(self._locals)

    def get_local_record_by_iln(self, iln: int | str) -> LocalRecord | None:
        return next((local for local in self._locals if local.iln == str(iln)), None)

    def add_local_record(self, local: LocalRecord) -> None:
        if local in self._locals or (local.iln and self.get_local_record_by_iln(local.iln)):
            raise ValueError(f"The title already has a local record with ILN {local.iln}.")
        self._locals.append(local)

    def remove_local_record(self, local: LocalRecord) -> None:
        if local not in self._locals:
            raise ValueError("The title does not hold this local record.")
        self._locals.remove(local)

    def to_core(self) -> core.Record:
        for local in [each for each in self._locals if not each.is_empty()][1:]:
            if not local.select(lambda field: field.tag == ILN_TAG and not field.is_empty()):
                raise ValueError(
                    "A local record has no 101@, so its fields would pass to the library before "
                    "it. Give it one, or remove it."
                )
        return super().to_core()

    def _contained(self) -> Sequence[Record]:
        return self._locals

    def _is_identified(self) -> bool:
        ilns = {local.iln for local in self._locals}
        is_title = bool(self.ppn and self.type and not self.type.startswith("T"))
        return is_title and len(ilns) == len(self._locals)


def from_core(record: core.Record) -> TitleRecord | AuthorityRecord:
    """A stored record as objects. Changing them leaves the stored record as it is."""
    if record.flavour is not core.Flavour.PICA:
        raise ValueError(f"This is a {record.flavour.label} record, not a PICA+ one.")
    levels = Levels.of(record)
    if record.record_type is core.RecordType.AUTHORITY and not levels.locals:
        return AuthorityRecord(_fields(levels.title))
    title = TitleRecord(_fields(levels.title))
    # A file may repeat an ILN. That makes the record invalid, but not unreadable.
    title._locals = [_local(local) for local in levels.locals]
    return title


def _local(local: Local) -> LocalRecord:
    copies = (CopyRecord(fields) for copy in local.copies if (fields := _fields(copy.fields)))
    return LocalRecord(_fields(local.fields), copies)


def _fields(fields: Iterable[core.Field]) -> list[Field]:
    return list(map(Field.from_core, fields))
