"""A condition as one SELECT of record ids.

Whatever concerns only words goes to the inverted index in one piece; keys join by set operations.
Tokens hold nothing but letters, digits, `_`, `+` and `#`, and are passed as parameters.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from django.db import connection

from catalog.indexing.words import TABLE
from catalog.search.conditions import All, AnyOf, Condition, HasKey, Near, Phrase, Without, all_of

_LAST_CHARACTER = "\U0010ffff"
_ANY_WORD = "(?: [^ _][^ ]*| _[^ ]+)"
# FTS5's parser has room for fewer brackets than this many levels need.
_DEEPEST_MATCH = 25


@dataclass(frozen=True, slots=True)
class Sql:
    text: str
    params: tuple[object, ...] = ()


def select(condition: Condition) -> Sql:
    """A query whose only column is `id`, with no record twice."""
    named: list[Sql] = []
    last = _select(condition, named)
    if not named:
        return last
    # Named parts keep the statement flat, however deep the query.
    parts = ", ".join(f"s{n}(id) AS ({each.text})" for n, each in enumerate(named))
    return Sql(
        f"WITH {parts} {last.text}", tuple(p for each in (*named, last) for p in each.params)
    )


def among(ids: Sequence[int], condition: Condition) -> Sql:
    """On PostgreSQL, those of these records that meet the condition. No other's text is read."""
    met, listed = select(condition), array(ids)
    # The sum keeps the planner from descending an index once for each number.
    return Sql(
        f"SELECT id FROM ({met.text}) met WHERE id + 0 = ANY({listed.text})",
        met.params + listed.params,
    )


def array(ids: Sequence[int]) -> Sql:
    return Sql("%s::bigint[]", (f"{{{','.join(map(str, ids))}}}",))


def _select(condition: Condition, named: list[Sql]) -> Sql:
    if 0 <= _depth(condition) <= _DEEPEST_MATCH:
        return _from_words(_words(condition))
    match condition:
        case HasKey(index_id, key, truncated):
            return Sql(
                "SELECT DISTINCT record_id AS id FROM catalog_key "
                "WHERE index_id = %s AND value BETWEEN %s AND %s",
                (index_id, key, key + _LAST_CHARACTER * truncated),
            )
        case Near(first, second, gap):
            both = _words(all_of([first, second]))
            pattern = f"{_pattern(first)}{_ANY_WORD}{{0,{gap}}}{_pattern(second)} "
            test = "REGEXP" if connection.vendor == "sqlite" else "~"
            return _from_words(Sql(f"{both.text} AND text {test} %s", (*both.params, pattern)))
        case All(()):
            return Sql("SELECT id FROM catalog_sortkey")
        case AnyOf(()):
            return Sql("SELECT id FROM catalog_sortkey WHERE 1 = 0")
        case All(parts) | AnyOf(parts):
            worded = tuple(each for each in parts if 0 <= _depth(each) < _DEEPEST_MATCH)
            others = [each for each in parts if each not in worded]
            members = [type(condition)(worded), *others] if worded else others
            return _combine("INTERSECT" if isinstance(condition, All) else "UNION", members, named)
        case Without(wanted, unwanted):
            return _combine("EXCEPT", [wanted, unwanted], named)
    raise TypeError(condition)


def _combine(operation: str, members: list[Condition], named: list[Sql]) -> Sql:
    selects = []
    for member in members:
        named.append(_select(member, named))
        selects.append(f"SELECT id FROM s{len(named) - 1}")
    return Sql(f" {operation} ".join(selects))


def _depth(condition: Condition) -> int:
    """How deeply a condition on words alone is nested; -1 if it concerns anything else."""
    match condition:
        case Phrase():
            return 0
        case All(parts) | AnyOf(parts) if parts:
            depths = list(map(_depth, parts))
        case Without(wanted, unwanted):
            depths = [_depth(wanted), _depth(unwanted)]
        case _:
            return -1
    return -1 if min(depths) < 0 else max(depths) + 1


def _from_words(test: Sql) -> Sql:
    return Sql(f"SELECT rowid AS id FROM {TABLE} WHERE {test.text}", test.params)


def _words(condition: Condition) -> Sql:
    if connection.vendor == "sqlite":
        return Sql(f"{TABLE} MATCH %s", (_fts5(condition),))
    return _postgresql(condition)


def _fts5(condition: Condition) -> str:
    match condition:
        case Phrase(tokens, truncated):
            return f'"{" ".join(tokens)}"{"*" * truncated}'
        case All(parts) | AnyOf(parts):
            return (
                f"({(' AND ' if isinstance(condition, All) else ' OR ').join(map(_fts5, parts))})"
            )
        case Without(wanted, unwanted):
            return f"({_fts5(wanted)} NOT {_fts5(unwanted)})"
    raise TypeError(condition)


def _postgresql(condition: Condition) -> Sql:
    """The index finds the words. Only a phrase needs the text itself to be read."""
    indexed = Sql("catalog_lexemes(text) @@ %s::tsquery", (_tsquery(condition),))
    if not _has_phrase(condition):
        return indexed
    read = _in_text(condition)
    return Sql(f"{indexed.text} AND {read.text}", indexed.params + read.params)


def _has_phrase(condition: Condition) -> bool:
    match condition:
        case All(parts) | AnyOf(parts):
            return any(map(_has_phrase, parts))
        case Without(wanted, unwanted):
            return _has_phrase(wanted) or _has_phrase(unwanted)
    return isinstance(condition, Phrase) and len(condition.tokens) > 1


def _tsquery(condition: Condition) -> str:
    match condition:
        case Phrase(tokens, truncated):
            lexemes = " & ".join(f"'{token}'" for token in tokens if token != "_")
            return f"({lexemes}{':*' * truncated})"
        case All(parts) | AnyOf(parts):
            joint = " & " if isinstance(condition, All) else " | "
            return f"({joint.join(map(_tsquery, parts))})"
        case Without(wanted, unwanted) if _has_phrase(unwanted):
            return _tsquery(wanted)
        case Without(wanted, unwanted):
            return f"({_tsquery(wanted)} & !{_tsquery(unwanted)})"
    raise TypeError(condition)


def _in_text(condition: Condition) -> Sql:
    match condition:
        case Phrase(tokens, truncated):
            run = f" {' '.join(tokens)}{'' if truncated else ' '}"
            return Sql("strpos(' ' || text || ' ', %s) > 0", (run,))
        case All(parts) | AnyOf(parts):
            tests = list(map(_in_text, parts))
            joint = " AND " if isinstance(condition, All) else " OR "
        case Without(wanted, unwanted):
            tests, joint = [_in_text(wanted), _in_text(unwanted)], " AND NOT "
        case _:
            raise TypeError(condition)
    return Sql(f"({joint.join(t.text for t in tests)})", tuple(p for t in tests for p in t.params))


def _pattern(phrase: Phrase) -> str:
    words = "".join(" " + re.sub(r"[+#]", r"[\g<0>]", token) for token in phrase.tokens)
    return words + "[^ ]*" * phrase.truncated
