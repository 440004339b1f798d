"""Koha's installer data, which is YAML: rows for some tables, and then SQL statements.

The text is parsed into nodes and no further, so no tag in it can make an object.
"""

import re
from collections.abc import Iterator
from typing import NoReturn

import yaml
from django.utils.translation import gettext as _
from yaml import MappingNode, Node, ScalarNode, SequenceNode

from matching.rules.koha.statements import Statement
from matching.rules.koha.tables import Reader, Table
from matching.rules.rule import RuleError

LONGEST = 500_000
DEEPEST = 20

_NULL = "tag:yaml.org,2002:null"
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def read(source: str) -> dict[str, Table]:
    if len(source) > LONGEST:
        raise RuleError(_("The file is too large to be rules as YAML. Choose another."))
    reader, parts = Reader(), _mapping(_parse(source))
    for entry in _sequence(parts.get("tables")):
        for name, table in _mapping(entry).items():
            if name in reader.tables:
                for row in _sequence(_mapping(table).get("rows")):
                    reader.read(_insert(name, row))
    for statement in _sequence(parts.get("sql_statements")):
        reader.read_script([_text(statement)], first_line=_line(statement))
    return reader.tables


def _parse(source: str) -> Node | None:
    try:
        _check_structure(yaml.parse(source, yaml.SafeLoader))
        node: Node | None = yaml.compose(source, yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        _refuse(error.problem_mark.line + 1 if error.problem_mark else 1, str(error.problem))
    except yaml.reader.ReaderError as error:
        _refuse(source.count("\n", 0, error.position) + 1, error.reason)
    except RuleError:
        raise
    except ValueError, OverflowError:
        # PyYAML passes on what chr() says of an escape such as \U99999999.
        escape = re.search(r"\\U(?!000|0010)", source)
        _refuse(source.count("\n", 0, escape.start() if escape else 0) + 1, _not_text())
    return node


def _check_structure(events: Iterator[yaml.Event]) -> None:
    """Aliases let a small file stand for a huge one, and Koha's has none."""
    depth = 0
    for event in events:
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        if depth > DEEPEST:
            _refuse(_line(event), _("nested too deeply"))
        if isinstance(event, yaml.AliasEvent):
            _refuse(_line(event), _("aliases are not read"))
        if isinstance(event, yaml.ScalarEvent) and _UNSTORABLE.search(event.value):
            _refuse(_line(event), _not_text())


def _insert(table: str, row: Node) -> Statement:
    """The statement that Koha's installer makes of a row."""
    cells = _mapping(row)
    columns = ", ".join(f"`{name.replace('`', '')}`" for name in cells)
    values = ", ".join(map(_literal, cells.values()))
    return Statement(_line(row), f"INSERT INTO {table} ({columns}) VALUES ({values})")


def _literal(node: Node) -> str:
    if node.tag == _NULL:
        return "NULL"
    # The installer joins the lines of a column that the table calls multiline.
    lines = node.value if isinstance(node, SequenceNode) else [node]
    text = " ".join(map(_text, lines)).replace("\\", "\\\\").replace("'", "''")
    return f"'{text}'"


def _mapping(node: Node | None) -> dict[str, Node]:
    if node is None or (isinstance(node, ScalarNode) and node.tag == _NULL):
        return {}
    if not isinstance(node, MappingNode):
        _refuse(_line(node), _("names with values belong here"))
    found: dict[str, Node] = {}
    for key, value in node.value:
        if found.setdefault(_text(key), value) is not value:
            _refuse(_line(key), _("%(name)s is given twice") % {"name": _text(key)[:40]})
    return found


def _sequence(node: Node | None) -> list[Node]:
    if node is None or (isinstance(node, ScalarNode) and node.tag == _NULL):
        return []
    if not isinstance(node, SequenceNode):
        _refuse(_line(node), _("a list belongs here"))
    return list(node.value)


def _text(node: Node) -> str:
    if not isinstance(node, ScalarNode):
        _refuse(_line(node), _("a single value belongs here"))
    return str(node.value)


def _not_text() -> str:
    return _("an escape stands for no character")


def _line(part: Node | yaml.Event) -> int:
    return part.start_mark.line + 1 if part.start_mark else 1


def _refuse(line: int, reason: str) -> NoReturn:
    raise RuleError(
        _("Line %(line)d: not YAML as Koha writes it (%(reason)s). Correct it there.")
        % {"line": line, "reason": reason}
    ) from None
