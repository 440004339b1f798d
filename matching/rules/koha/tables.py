"""The rows of Koha's six matcher tables, read from a dump. No SQL is ever run."""

import re
from collections import defaultdict
from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from matching.rules.koha.statements import Statement, statements, too_large
from matching.rules.koha.tokens import Tokens
from matching.rules.rule_text import RuleText

Row = dict[str, Any]
Values = list[str | None]

MOST_SELECTED = 50_000

# Each table's own key, if it has one, and its columns in Koha's order.
_SCHEMA = {
    "marc_matchers": ("matcher_id", "matcher_id code description record_type threshold"),
    "matchpoints": ("matchpoint_id", "matcher_id matchpoint_id search_index score"),
    "matcher_matchpoints": ("", "matcher_id matchpoint_id"),
    "matchpoint_components": (
        "matchpoint_component_id",
        "matchpoint_id matchpoint_component_id sequence tag subfields offset length",
    ),
    "matchpoint_component_norms": ("", "matchpoint_component_id sequence norm_routine"),
    "matchchecks": (
        "matchcheck_id",
        "matcher_id matchcheck_id source_matchpoint_id target_matchpoint_id",
    ),
}
_COLUMNS = {name for _key, columns in _SCHEMA.values() for name in columns.split()}
_TEXT = {"code", "description", "record_type", "search_index", "tag", "subfields", "norm_routine"}
_NOT_COLUMNS = ("PRIMARY", "KEY", "INDEX", "UNIQUE", "CONSTRAINT", "FOREIGN", "CHECK", "FULLTEXT")
_WANTED = re.compile(
    rf"""(?:[^'"`(]*\n)??  # A warning that the dump program printed.
    (?P<verb>INSERT|REPLACE|CREATE|UPDATE|DELETE|TRUNCATE|COPY)\s++
    (?P<options>(?:(?:LOW_PRIORITY|HIGH_PRIORITY|DELAYED|IGNORE|INTO|FROM
        |OR|REPLACE|TABLE|IF|NOT|EXISTS)\b\s*+)*+)
    (?:(?:`[^`]+`|"[^"]+"|[\w$]+)\s*\.\s*)?
    [`"]?(?P<table>{"|".join(_SCHEMA)})(?![\w$])[`"]?""",
    re.IGNORECASE | re.VERBOSE,
)


@dataclass(slots=True)
class Table:
    name: str
    key: str
    known: list[str]
    columns: list[str]
    present: bool = False
    rows: dict[int, Row] = field(default_factory=dict)
    highest: dict[str, int] = field(default_factory=dict)
    invented: set[int] = field(default_factory=set)
    """Keys that the file left for the database to choose."""

    def grouped(self, column: str, order: str) -> defaultdict[int, list[Row]]:
        groups = defaultdict(list)
        for row in sorted(self.rows.values(), key=lambda row: row[order]):
            groups[row[column]].append(row)
        return groups


def read(text: RuleText) -> dict[str, Table]:
    reader = Reader()
    reader.read_script(text.chunks(), text.mend)
    return reader.tables


@dataclass(frozen=True, slots=True)
class _Column:
    """A column or MAX(column), until the FROM that follows says of which table."""

    name: str
    highest: bool = False


class Reader:
    tokens: Tokens

    def __init__(self) -> None:
        self.tables = {
            name: Table(name, key, columns.split(), columns.split())
            for name, (key, columns) in _SCHEMA.items()
        }
        self.last_insert_id = self.selected = 0

    def read_script(
        self, chunks: Iterable[str], mend: Callable[[str], str] = str, first_line: int = 1
    ) -> None:
        for statement in statements(chunks, _WANTED, first_line):
            self.read(Statement(statement.line, mend(statement.text)))

    def read(self, statement: Statement) -> None:
        if not (head := _WANTED.match(statement.text)):
            return
        self.tokens = Tokens(statement, head.end())
        table, verb = self.tables[head["table"].casefold()], head["verb"].upper()
        table.present = True
        if verb == "CREATE":
            self.tokens.expect("(")
            table.columns = list(filter(None, self.tokens.several(self._column)))
        elif verb in ("INSERT", "REPLACE"):
            self._insert(table, "IGNORE" if "IGNORE" in head["options"].upper() else verb)
        elif table.rows or verb == "COPY":
            self.tokens.refuse(_("%(verb)s statements cannot be read.") % {"verb": verb})

    def _column(self) -> str:
        tokens, depth = self.tokens, 0
        name = "" if tokens.accept(*_NOT_COLUMNS) else tokens.name()
        while depth or tokens.next not in (",", ")"):
            if not tokens.next:
                tokens.unreadable()
            depth += {"(": 1, ")": -1}.get(tokens.take(), 0)
        return name

    def _insert(self, table: Table, verb: str) -> None:
        tokens, columns = self.tokens, table.columns
        if tokens.accept("("):
            columns = tokens.several(tokens.name)
            tokens.expect(")")
        if tokens.accept("SELECT"):
            for values in self._select():
                self._add(table, columns, values, verb)
        else:
            tokens.expect("VALUES", "VALUE")
            while True:
                tokens.expect("(")
                self._add(table, columns, tokens.several(self._value), verb)
                tokens.expect(")")
                if not tokens.accept(","):
                    break
        if tokens.next:
            tokens.unreadable()

    def _value(self) -> str | None:
        tokens = self.tokens
        if tokens.accept("("):
            tokens.expect("SELECT")
            rows = self._select()
            if len(rows) > 1 or (rows and len(rows[0]) > 1):
                tokens.unreadable()
            tokens.expect(")")
            return rows[0][0] if rows else None
        return self._plain_value()

    def _plain_value(self) -> str | None:
        if self.tokens.accept("LAST_INSERT_ID"):
            self.tokens.expect("(")
            self.tokens.expect(")")
            return str(self.last_insert_id)
        return None if self.tokens.accept("DEFAULT") else self.tokens.literal()

    def _selected(self) -> _Column | str | None:
        tokens = self.tokens
        if tokens.next.strip("`").lower() in _COLUMNS:
            return _Column(tokens.name())
        if not tokens.accept("MAX"):
            return self._plain_value()
        tokens.expect("(")
        highest = _Column(tokens.name(), highest=True)
        tokens.expect(")")
        return highest

    def _select(self) -> list[Values]:
        """The two kinds of SELECT in Koha's sample data: of the newest ids, and by one value."""
        items = self.tokens.several(self._selected)
        columns = [item for item in items if isinstance(item, _Column)]
        found: list[Row] = [{}]
        if columns:
            self.tokens.expect("FROM")
            found = [self._newest(columns)] if columns[0].highest else self._having(columns)
        self._spend(len(found) * len(items))
        return [
            [str(row[item.name]) if isinstance(item, _Column) else item for item in items]
            for row in found
        ]

    def _newest(self, columns: list[_Column]) -> Row:
        tokens = self.tokens
        highest: dict[str, int] = {}
        for name in tokens.several(tokens.name):
            highest |= self.tables[name].highest if name in self.tables else {}
        for column in columns:
            if not column.highest:
                tokens.refuse(_("“%(word)s” cannot be read here.") % {"word": column.name})
            if column.name not in highest:
                tokens.refuse(_("MAX(%(name)s) refers to no earlier row.") % {"name": column.name})
        return highest

    def _having(self, columns: list[_Column]) -> list[Row]:
        """The rows of `table WHERE column = value`. Koha's collation ignores case."""
        tokens = self.tokens
        table = self.tables[self._one_of(self.tables)]
        for column in columns:
            if column.highest or column.name not in table.known:
                tokens.refuse(_("“%(word)s” cannot be read here.") % {"word": column.name[:40]})
        tokens.expect("WHERE")
        name = self._one_of(table.known)
        tokens.expect("=")
        value = tokens.literal()
        if value is None:
            return []
        self._spend(len(table.rows))
        sought = value.rstrip(" ").casefold()
        return [
            row for row in table.rows.values() if str(row[name]).rstrip(" ").casefold() == sought
        ]

    def _one_of(self, names: Container[str]) -> str:
        if (name := self.tokens.next.strip('`"').lower()) not in names:
            self.tokens.unreadable()
        self.tokens.take()
        return name

    def _spend(self, work: int) -> None:
        """A SELECT can double a table, so a short file could otherwise fill the memory."""
        self.selected += work
        if self.selected > MOST_SELECTED:
            raise too_large(self.tokens.line)

    def _add(self, table: Table, columns: list[str], values: Values, verb: str) -> None:
        if len(values) != len(columns):
            if not self.tokens.next:
                self.tokens.unreadable()
            self.tokens.refuse(
                _("a row of %(table)s has %(values)d values for %(columns)d columns.")
                % {"table": table.name, "values": len(values), "columns": len(columns)}
            )
        given = dict(zip(columns, values, strict=True))
        row: Row = {name: self._typed(table, name, given.get(name)) for name in table.known}
        if table.key and not row[table.key]:
            self.last_insert_id = row[table.key] = table.highest.get(table.key, 0) + 1
            table.invented.add(self.last_insert_id)
        key = row[table.key] if table.key else len(table.rows)
        if key in table.rows and verb == "INSERT":
            self.tokens.refuse(
                _("%(table)s has the id %(id)d twice, as if two databases were dumped together.")
                % {"table": table.name, "id": key}
            )
        if key not in table.rows or verb == "REPLACE":
            table.rows[key] = row
        for name in row.keys() - _TEXT:
            table.highest[name] = max(row[name], table.highest.get(name, 0))

    def _typed(self, table: Table, column: str, value: str | None) -> str | int:
        if column in _TEXT:
            return value or ""
        is_link = column.endswith("_id") and column != table.key
        if not value and not is_link:
            return 0
        if not value or not re.fullmatch(r"-?[0-9]{1,10}", value) or abs(int(value)) >= 2**31:
            self.tokens.refuse(
                _("%(table)s.%(column)s must be a whole number, not “%(value)s”.")
                % {"table": table.name, "column": column, "value": (value or "NULL")[:40]}
            )
        return int(value)
