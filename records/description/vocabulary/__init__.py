"""The words by which records say things, in several languages. The TOML files here list them.

Each table maps a meaning to its terms, separated by commas or lines. Case, accents and punctuation
do not count, and a term that ends in `*` stands for every word that begins so. A library's own
files add terms to the same tables.
"""

import re
import tomllib
from collections.abc import Iterator, Mapping
from functools import cache, cached_property, lru_cache
from pathlib import Path

from records.folding import fold
from records.messages import Message

_folders = [Path(__file__).parent]
# In these tables two meanings are only told apart, so a library may add its own.
_OPEN = frozenset(
    {"versions", "places", "instruments", "voices", "works", "languages", "generic_titles"}
)


class VocabularyError(ValueError):
    """A vocabulary file cannot be used. The message names the file and the place."""


def also_read(folder: Path) -> None:
    """Call this before any record is compared: what has been read is remembered."""
    if folder not in _folders:
        _folders.append(folder)
        tables.cache_clear()


@cache
def tables() -> dict[str, dict[str, str]]:
    """For each table, the meaning of each term."""
    found: dict[str, dict[str, str]] = {}
    shipped, *own = _folders
    for _path, table, meaning, terms in _entries(shipped):
        found.setdefault(table, {}).update(dict.fromkeys(terms, meaning))
    for path, table, meaning, terms in (entry for folder in own for entry in _entries(folder)):
        if table not in found:
            names = ", ".join(sorted(found))
            raise VocabularyError(
                Message(
                    "%(path)s: there is no table [%(table)s]. Use one of: %(names)s.",
                    path=path,
                    table=table,
                    names=names,
                )
            )
        place, known = f"{path}, [{table}] {meaning}", sorted(set(found[table].values()))
        is_number = table == "numbers" and meaning.isdecimal()
        if table not in _OPEN and meaning not in known and not is_number:
            names = ", ".join(known)
            raise VocabularyError(
                Message(
                    "%(place)s: “%(meaning)s” means nothing here. Use one of: %(names)s.",
                    place=place,
                    meaning=meaning,
                    names=names,
                )
            )
        for term in terms:
            if (earlier := found[table].setdefault(term, meaning)) != meaning:
                raise VocabularyError(
                    Message(
                        "%(place)s: “%(term)s” already means %(earlier)s. Remove it.",
                        place=place,
                        term=term,
                        earlier=earlier,
                    )
                )
    return found


def _entries(folder: Path) -> Iterator[tuple[Path, str, str, list[str]]]:
    for path in sorted(folder.glob("*.toml")):
        try:
            content = tomllib.loads(path.read_text("utf-8-sig"))
        except UnicodeDecodeError:
            raise VocabularyError(
                Message("%(path)s: the file is not UTF-8. Save it as UTF-8.", path=path)
            ) from None
        except (tomllib.TOMLDecodeError, OSError) as error:
            raise VocabularyError(f"{path}: {error}.") from None
        for table, meanings in content.items():
            if not isinstance(meanings, Mapping):
                raise VocabularyError(
                    Message(
                        "%(path)s: “%(table)s” must stand under a [table] heading.",
                        path=path,
                        table=table,
                    )
                )
            for meaning, listed in meanings.items():
                if not isinstance(listed, str):
                    raise VocabularyError(
                        Message(
                            "%(path)s, [%(table)s] %(meaning)s: give the terms in one pair of "
                            "quotes, separated by commas.",
                            path=path,
                            table=table,
                            meaning=meaning,
                        )
                    )
                terms = (term.strip() for term in re.split("[,\n]", listed))
                yield (
                    path,
                    table,
                    meaning,
                    [fold(t) + "*" * t.endswith("*") for t in terms if fold(t)],
                )


class Terms:
    """One table. Its methods take folded text."""

    def __init__(self, table: str) -> None:
        self._table = table
        self.meaning = lru_cache(maxsize=20_000)(self._meaning)
        self.find = lru_cache(maxsize=5000)(self._find)

    def __contains__(self, term: str) -> bool:
        return bool(self.meaning(term))

    @cached_property
    def pattern(self) -> str:
        """Matches any term, the longest first. It has no groups and no word boundaries."""
        branches: dict[str, list[str]] = {}
        for term in sorted(tables()[self._table], key=len, reverse=True):
            branches.setdefault(term[0], []).append(re.escape(term[1:]).replace(r"\*", r"\w*"))
        any_one = (f"{re.escape(first)}(?:{'|'.join(rest)})" for first, rest in branches.items())
        return f"(?:{'|'.join(any_one)})"

    @cached_property
    def regex(self) -> re.Pattern[str]:
        return re.compile(rf"(?<![^\W\d]){self.pattern}(?![^\W\d])")

    @cached_property
    def _stems(self) -> tuple[str, ...]:
        return tuple(term[:-1] for term in tables()[self._table] if term.endswith("*"))

    def _meaning(self, term: str) -> str:
        """Empty if the table does not have the term."""
        table = tables()[self._table]
        if term in table:
            return table[term]
        if not term.startswith(self._stems):
            return ""
        stems = (f"{term[:end]}*" for end in range(len(term), 1, -1))
        return next((table[stem] for stem in stems if stem in table), "")

    def _find(self, text: str) -> tuple[str, ...]:
        """The meanings of the terms in the text, in its order."""
        return tuple(map(self.meaning, self.regex.findall(text)))
