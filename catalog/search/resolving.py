"""From a parsed query to conditions, by the indexes and stop words of this catalogue."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import pairwise

from catalog.indexing import tokens
from catalog.indexing.definitions import EVERYWHERE, Definition
from catalog.indexing.indexes import Indexes, UnknownIndex
from catalog.indexing.kinds import Kind, shorten
from catalog.search import years
from catalog.search.ccl import Atom, Query, QueryError, Term
from catalog.search.conditions import (
    All,
    Condition,
    HasKey,
    Near,
    Phrase,
    all_of,
    any_of,
    without,
)
from records import identifiers
from records.folding import fold
from records.messages import Message
from records.record import RecordType

_RELATIONS = {"eq": "=", "ne": "<>", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}
# Koha's hints about structure and ranking, which change nothing here.
_IGNORED = {"wrdl", "word", "st-numeric", "st-year", "st-date-normalized", "rk"} | {
    f"r{n}" for n in range(1, 10)
}
_MODIFIERS = {"phr", "ext", "rtrn", "first-in-field", *_RELATIONS, *_IGNORED}
_NAME_INDEXES = ("author", "personal-name")
_NUMBER = re.compile(r"[\dXx -]+")


@dataclass(slots=True)
class Resolver:
    """After `resolve`, `sought` holds the words that hits have, for ranking and marking them."""

    indexes: Indexes
    stop_words: Collection[str]
    sought: list[Phrase] = field(default_factory=list)
    typed: list[str] = field(default_factory=list)

    def resolve(self, query: Query, *, wanted: bool = True) -> Condition:
        if isinstance(query, Term):
            return self._term(query, wanted=wanted)
        left = self.resolve(query.left, wanted=wanted)
        if query.operator == "not":
            return without(left, self.resolve(query.right, wanted=False))
        combine = all_of if query.operator == "and" else any_of
        return combine([left, self.resolve(query.right, wanted=wanted)])

    def named(self, name: str, position: int = 0) -> list[Definition]:
        """A name may stand for an index of each type of record."""
        found, errors = [], []
        for record_type in RecordType:
            try:
                found.append(self.indexes.find(name, record_type))
            except UnknownIndex as error:
                errors.append(error)
        if not found:
            raise QueryError(str(next((e for e in errors if e.nearest), errors[0])), position)
        return found

    def _term(self, term: Term, *, wanted: bool) -> Condition:
        parts = [part for part in term.qualifier.split(",") if part]
        modifiers = {part for part in parts if part in _MODIFIERS}
        names = [part for part in parts if part not in modifiers] or [EVERYWHERE]
        relation = next((_RELATIONS[m] for m in modifiers if m in _RELATIONS), term.relation)
        if "rtrn" in modifiers:
            term = replace(term, atoms=(*term.atoms[:-1], replace(term.atoms[-1], truncated=True)))
        negated = relation == "<>"
        indexes = [index for name in names for index in self.named(name, term.position)]
        found = any_of(
            self._in(each, term, "=" if negated else relation, modifiers) for each in indexes
        )
        if negated:
            return without(All(()), found)
        if wanted and indexes[0].kind in (Kind.TEXT, Kind.HEADING):
            for atom in self._meaningful(term.atoms):
                words = _words(atom)
                self.sought += [Phrase((w,), atom.truncated and w is words[-1]) for w in words]
            self.typed += [word for atom in term.atoms for word in _words(atom)]
        return found

    def _in(self, index: Definition, term: Term, relation: str, modifiers: set[str]) -> Condition:
        if index.kind is Kind.YEAR:
            return years.condition(term, relation, index.mark)
        if relation != "=":
            cause = Message(
                "“%(sign)s” works only on a year, as in publicationyear >= 2000.", sign=relation
            )
            raise QueryError(cause, term.position)
        if not index.has_words:
            return self._by_key(index, term)
        _refuse_masks(term)
        atoms = [atom for atom in term.atoms if _words(atom)]
        if not atoms:
            raise QueryError(
                Message("there are no letters or digits to search for."), term.atoms[0].position
            )
        whole = Atom(" ".join(a.text for a in atoms), term.position, True, atoms[-1].truncated)
        if "ext" in modifiers:
            return exactly(index, whole)
        if "first-in-field" in modifiers:
            opening = _phrase(index, whole)
            return replace(opening, tokens=(tokens.BOUNDARY, *opening.tokens))
        if "phr" in modifiers:
            atoms = [whole]
        found = all_of(
            [
                *(_spelt(index, atom) for atom in self._meaningful(atoms)),
                *(_near(index, one, other) for one, other in pairwise(atoms) if other.near),
            ]
        )
        return any_of([found, *self._numbers(whole.text)]) if index.name == EVERYWHERE else found

    def _meaningful(self, atoms: Collection[Atom]) -> list[Atom]:
        """Without the stop words, unless that would leave nothing."""
        kept = [
            atom
            for atom in atoms
            if atom.quoted or atom.truncated or " ".join(_words(atom)) not in self.stop_words
        ]
        return kept or list(atoms)

    def _numbers(self, text: str) -> list[Condition]:
        """A bare ISBN or ISSN is found however the record writes it, and if it is cancelled."""
        found: list[Condition] = []
        for name, read in (("isbn-all", identifiers.isbn), ("issn-all", identifiers.issn)):
            if _NUMBER.fullmatch(text) and (number := read(text)):
                with suppress(UnknownIndex):
                    found.append(HasKey(self.indexes.find(name, RecordType.BIBLIO).id, number))
        return found

    def _by_key(self, index: Definition, term: Term) -> Condition:
        text, truncated = " ".join(a.text for a in term.atoms), term.atoms[-1].truncated
        key = index.keying.sought(text)
        if truncated:
            key = key or re.sub(r"[\W_]", "", text.lower())
        elif not key:
            raise QueryError(
                Message("“%(text)s” is not a valid %(index)s.", text=text, index=index.label),
                term.atoms[0].position,
            )
        indexes = [index]
        with suppress(UnknownIndex):
            indexes.append(self.indexes.find(f"{index.name}-cancelled", index.record_type))
        return any_of(HasKey(each.id, key, truncated) for each in indexes)


def exactly(index: Definition, atom: Atom) -> Condition:
    """The words fill a whole field, or are a whole key such as the title without its subtitle."""
    phrase = _phrase(index, atom)
    ending = () if atom.truncated else (tokens.BOUNDARY,)
    field_filled = replace(phrase, tokens=(tokens.BOUNDARY, *phrase.tokens, *ending))
    if index.kind is not Kind.TEXT or not index.has_keys:
        return field_filled
    return any_of([field_filled, HasKey(index.id, shorten(fold(atom.text)), atom.truncated)])


def _words(atom: Atom) -> list[str]:
    return [word[: tokens.LONGEST_WORD] for word in tokens.split(atom.text)]


def _phrase(index: Definition, atom: Atom) -> Phrase:
    return Phrase(tuple(index.mark + word for word in _words(atom)), atom.truncated)


def _spelt(index: Definition, atom: Atom) -> Condition:
    """Names are filed surname first, but people type "victor hugo"."""
    phrase = _phrase(index, atom)
    if index.name in _NAME_INDEXES and atom.quoted and not atom.truncated and phrase.tokens[1:]:
        return any_of([phrase, Phrase((phrase.tokens[-1], *phrase.tokens[:-1]))])
    return phrase


def _near(index: Definition, one: Atom, other: Atom) -> Condition:
    first, second = _phrase(index, one), _phrase(index, other)
    gap = max(int(other.near[1:] or 1) - 1, 0)
    orders = [(first, second)] if other.near[0] == "!" else [(first, second), (second, first)]
    return any_of(Near(a, b, gap) for a, b in orders)


def _refuse_masks(term: Term) -> None:
    for atom in term.atoms:
        if not atom.quoted and (found := re.search(r"^[?*]\w|\w\*\w", atom.text)):
            cause = Message("only the end of a word can be truncated, as in librar*.")
            raise QueryError(cause, atom.position + found.start())
