"""Common Command Language, parsed into a tree. Nothing here knows what indexes there are."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedInput

from records.messages import Message

LONGEST = 2000
DEEPEST = 20
MOST_TERMS = 100

# and, or and not have equal precedence and group from the left, as in YAZ.
_GRAMMAR = r"""
start: element (OPERATOR element)*
?element: group | term
    | QUALIFIER RELATION (group | term) -> qualified
group: "(" start ")"
term: (WORD | QUOTED) (PROXIMITY? (WORD | QUOTED))*

QUALIFIER.4: /[a-z][\w,.-]*(?=\s*[=<>])/i
OPERATOR.3: /(?:and|or|not)(?=[\s("“„«]|$)/i
PROXIMITY.2: /(?<=\s)[%!]\d{0,2}(?=\s)/
RELATION: /<>|<=|>=|[=<>]/
QUOTED: /["“”„«][^"“”„«»]*["“”»][?*]?/
WORD: /[^\s()"“”„«»=<>]+/
%ignore /\s+/
"""


class QueryError(ValueError):
    """`position` counts characters from 0."""

    def __init__(self, cause: str, position: int = 0) -> None:
        super().__init__(
            Message(
                "At character %(position)d of the query: %(cause)s",
                position=position + 1,
                cause=cause,
            )
        )
        self.cause, self.position = cause, position


@dataclass(frozen=True, slots=True)
class Atom:
    """A word or a quoted phrase. `near` is the proximity operator before it, such as `%2`."""

    text: str
    position: int
    quoted: bool = False
    truncated: bool = False
    near: str = ""


@dataclass(frozen=True, slots=True)
class Term:
    atoms: tuple[Atom, ...]
    qualifier: str = ""
    relation: str = "="
    position: int = 0


@dataclass(frozen=True, slots=True)
class Combination:
    operator: str
    left: Query
    right: Query


Query = Term | Combination


def parse(text: str) -> Query:
    if len(text) > LONGEST:
        raise QueryError(
            Message("it is longer than %(most)s characters. Split it.", most=LONGEST), LONGEST
        )
    if not text.strip():
        raise QueryError(Message("there is nothing to search for. Type a word or two."))
    _check_depth(text)
    try:
        tree = _parser().parse(text)
    except UnexpectedInput as error:
        raise _explained(text, error) from None
    if sum(token.type in ("WORD", "QUOTED") for token in _parser().lex(text)) > MOST_TERMS:
        raise QueryError(Message("it has more than %(most)d words. Split it.", most=MOST_TERMS))
    query: Query = _Builder().transform(tree)
    return query


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer="basic")


def _check_depth(text: str) -> None:
    depth = 0
    for position, letter in enumerate(text):
        depth += (letter == "(") - (letter == ")")
        if depth > DEEPEST:
            raise QueryError(
                Message("brackets are nested more than %(most)d deep.", most=DEEPEST), position
            )


def _explained(text: str, error: UnexpectedInput) -> QueryError:
    token = getattr(error, "token", None)
    if token is None:
        return QueryError(Message("this quotation mark has no partner."), error.pos_in_stream or 0)
    if token.type == "$END":
        unclosed = "RPAR" in getattr(error, "expected", ()) and text.count("(") > text.count(")")
        cause = (
            Message("a closing bracket is missing.")
            if unclosed
            else Message("a word is missing at the end.")
        )
        return QueryError(cause, len(text.rstrip()))
    causes = {
        "OPERATOR": Message(
            "“%(sign)s” needs a word on both sides. To search for it, put it in quotes.", sign=token
        ),
        "RPAR": Message("this bracket closes nothing, or has nothing before it."),
        "RELATION": Message(
            "“%(sign)s” needs the name of an index before it, as in title=owls.", sign=token
        ),
        "PROXIMITY": Message("“%(sign)s” needs a word on both sides.", sign=token),
    }
    return QueryError(
        causes.get(token.type, Message("put and, or or not before this.")), token.start_pos
    )


class _Builder(Transformer[Token, Query]):
    def start(self, parts: list[Any]) -> Query:
        query: Query = parts[0]
        for operator, right in zip(parts[1::2], parts[2::2], strict=True):
            query = Combination(operator.lower(), query, right)
        return query

    def group(self, parts: list[Query]) -> Query:
        return parts[0]

    def qualified(self, parts: list[Any]) -> Query:
        return _qualify(parts[2], parts[0], str(parts[1]))

    def term(self, parts: list[Token]) -> Query:
        atoms, near = [], ""
        for token in parts:
            if token.type == "PROXIMITY":
                near = str(token)
                continue
            quoted, text = token.type == "QUOTED", token.rstrip("?*")
            truncated = text != token
            text = text[1:-1] if quoted else text
            atoms.append(Atom(text, token.start_pos or 0, quoted, truncated, near))
            near = ""
        return Term(tuple(atoms), position=atoms[0].position)


def _qualify(query: Query, qualifier: Token, relation: str) -> Query:
    """A qualifier before a bracket applies to each term inside that has none of its own."""
    if isinstance(query, Combination):
        left, right = (_qualify(side, qualifier, relation) for side in (query.left, query.right))
        return Combination(query.operator, left, right)
    if query.qualifier:
        return query
    position = qualifier.start_pos or 0
    return replace(query, qualifier=qualifier.lower(), relation=relation, position=position)
