"""The words and values of one MySQL statement."""

import re
from collections.abc import Callable
from typing import NoReturn

from django.utils.translation import gettext as _

from matching.rules.koha.statements import Statement
from matching.rules.rule import RuleError

_TOKEN = re.compile(
    r"""\s*+('(?:[^'\\]++|\\.|'')*+'|"(?:[^"\\]++|\\.|"")*+"|`[^`]*+`|-?[\w$]++|.|\Z)""", re.DOTALL
)
_ESCAPES = {"0": "", "b": "\b", "n": "\n", "r": "\r", "t": "\t", "Z": "\x1a"}
_ESCAPES |= {"%": "\\%", "_": "\\_"}


class Tokens:
    """A cursor. `next` is the token it stands before, and is empty at the end."""

    def __init__(self, statement: Statement, start: int = 0) -> None:
        self._statement = statement
        self._found = _TOKEN.finditer(statement.text, start)
        self.next, self._at = "", start
        self.take()

    @property
    def line(self) -> int:
        return self._statement.line + self._statement.text.count("\n", 0, self._at)

    def take(self) -> str:
        taken = self.next
        if found := next(self._found, None):
            self.next, self._at = found[1], found.start(1)
        return taken

    def accept(self, *words: str) -> bool:
        return self.next.upper() in words and bool(self.take())

    def expect(self, *words: str) -> None:
        if not self.accept(*words):
            self.unreadable()

    def name(self) -> str:
        """A table or column, without its quotes or whatever qualifies it."""
        name = self.take()
        while self.accept("."):
            name = self.take()
        return name.strip('`"').lower()

    def several[T](self, read: Callable[[], T]) -> list[T]:
        items = [read()]
        while self.accept(","):
            items.append(read())
        return items

    def literal(self) -> str | None:
        if self.accept("NULL"):
            return None
        if re.fullmatch(r"_\w+|[Nn]", self.next):  # A character set, as in _utf8mb4'text'.
            self.take()
        if re.fullmatch(r"-?[0-9]+", self.next):
            return self.take()
        if re.fullmatch(r"0x(?:[0-9A-Fa-f]{2})+", self.next):
            return bytes.fromhex(self.take()[2:]).decode(errors="replace")
        if not self.next.startswith(("'", '"')):
            self.unreadable()
        quoted = self.take()
        return re.sub(
            rf"\\(.)|{quoted[0] * 2}",
            lambda found: _ESCAPES.get(found[1], found[1]) if found[1] else quoted[0],
            quoted[1:-1],
            flags=re.DOTALL,
        )

    def unreadable(self) -> NoReturn:
        if not self.next:
            self.refuse(_("the statement is cut short."))
        self.refuse(_("“%(word)s” cannot be read here.") % {"word": self.next[:40]})

    def refuse(self, reason: str) -> NoReturn:
        raise RuleError(
            _("Line %(line)d: %(reason)s Make a new dump from Koha's database with mysqldump.")
            % {"line": self.line, "reason": reason}
        )
