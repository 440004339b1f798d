"""Finds the wanted statements in SQL text of any size, holding none of the others."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

from django.utils.translation import gettext as _

from matching.rules.rule import RuleError

HEAD = 1000
MOST_KEPT = 2_000_000

# Whole strings are taken with the text around them, so a large table costs few steps.
_PLAIN = re.compile(r"""(?:[^'"`;#/-]++|'(?:[^'\\]++|\\.)*+'|/(?=[^*])|-(?=[^-]))*+""", re.DOTALL)
_OPENER = re.compile(r"""['"`;#]|/\*|--""")
_CLOSERS = {"#": "\n", "--": "\n", "/*": "*/"}
_INSIDE = {
    "'": re.compile(r"(?:[^'\\]++|\\.)*+", re.DOTALL),
    '"': re.compile(r'(?:[^"\\]++|\\.)*+', re.DOTALL),
    "`": re.compile(r"[^`]*+"),
    "\n": re.compile(r"[^\n]*+"),
    "*/": re.compile(r"(?:[^*]++|\*(?=[^/]))*+"),
}


@dataclass(frozen=True, slots=True)
class Statement:
    line: int
    text: str


def statements(
    chunks: Iterable[str], wanted: re.Pattern[str], first_line: int = 1
) -> Iterator[Statement]:
    """The statements whose beginning matches `wanted`, without their comments."""
    line = start = first_line
    text, kept, skipping = "", 0, False
    for piece in _pieces(chunks, first_line):
        if piece is None:
            if not skipping and wanted.match(text[:HEAD]):
                kept += len(text)
                yield Statement(start, text.rstrip())
            text, skipping = "", False
            continue
        line += piece.count("\n")
        if skipping:
            continue
        undecided = len(text) < HEAD
        if text:
            text += piece
        else:
            text = piece.lstrip()
            start = line - text.count("\n")
        if undecided and len(text) >= HEAD:
            skipping = not wanted.match(text[:HEAD])
        if not skipping and len(text) >= HEAD and kept + len(text) > MOST_KEPT:
            raise too_large(start)


def too_large(line: int) -> RuleError:
    return RuleError(
        _("Line %(line)d: the rule tables are too large to be Koha's. Dump them again.")
        % {"line": line}
    )


def _pieces(chunks: Iterable[str], first_line: int) -> Iterator[str | None]:
    """Runs of text, with None for each semicolon. A comment leaves only its line breaks."""
    rest = closer = ""
    line = opened = first_line
    for chunk in chain(chunks, ["\n"]):
        text, at = rest + chunk, 0
        while run := (_INSIDE[closer] if closer else _PLAIN).match(text, at):
            breaks = run[0].count("\n")
            line += breaks
            at = run.end()
            comment = closer in ("\n", "*/")
            yield "\n" * breaks if comment else run[0]
            if closer and text.startswith(closer, at):
                if closer != "\n":
                    yield " " if comment else closer
                    at += len(closer)
                closer = ""
            elif not closer and (opener := _OPENER.match(text, at)):
                at, opened = opener.end(), line
                if opener[0] == ";":
                    yield None
                    continue
                closer = _CLOSERS.get(opener[0], opener[0])
                if closer == opener[0]:
                    yield closer
            else:
                break
        rest = text[at:]
    if closer:
        raise RuleError(
            _(
                "Line %(line)d: a quotation or comment is never closed. The file is cut short, "
                "or is neither JSON nor an SQL dump. Export or dump the rules again."
            )
            % {"line": opened}
        )
    yield None
