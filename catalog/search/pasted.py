"""Searching for what people paste, which is seldom CCL."""

import re
from contextlib import suppress
from typing import NamedTuple

from django.utils.translation import gettext as _

from catalog.indexing import tokens
from catalog.models import Index
from catalog.search.ccl import LONGEST, MOST_TERMS, QueryError
from catalog.search.results import RELEVANCE, Results

_OCLC = re.compile(r"(?i)\(OCoLC\) ?(?:oc[mn]|on)?([0-9]+)")
_SOURCED = re.compile(r'\([\w:/-]{2,20}\) ?[^\s()"]*[0-9][^\s()"]*')
# A quotation is matched first only so that nothing inside it is.
_QUALIFIER = re.compile(r'"[^"]*"|(?<![^\s(])(?P<names>[a-zA-Z][\w,.-]*)(?P<sign>:(?=\S)|\s*=)')
_LABELLED = re.compile(r"\s*(?P<names>[a-zA-Z][\w,.-]*)\s*[:#\s]\s*(?P<value>\S.*)", re.DOTALL)
_OPERATORS = ("and", "or", "not")


class Search(NamedTuple):
    """`note` says so if the text was not a query, and was searched as words."""

    results: Results
    note: str = ""


def search(text: str, sort: str = RELEVANCE) -> Search:
    """Raises `QueryError` only for a text with no words, or too many."""
    names = {name for index in Index.objects.all() for name in index.names}
    found = _as_written(text, names, sort)
    labelled = _LABELLED.fullmatch(text)
    if labelled and labelled["names"].casefold().partition(",")[0] in names:
        # "ISBN 978…" and "Title: Salt roads". But "Language: an introduction" is a title.
        with suppress(QueryError):
            query = f"{labelled['names']}={labelled['value']}"
            if not found.results.ids(1) and (narrowed := Results(query, sort)).ids(1):
                return Search(narrowed, _("That was searched for as: %s") % query)
    return found


def _as_written(text: str, names: set[str], sort: str) -> Search:
    try:
        return Search(Results(_as_ccl(text, names), sort))
    except QueryError as error:
        words = tokens.split(_qualifiers_as(text, names, " "))
        words = [word for word in words if word not in _OPERATORS] or [f'"{w}"' for w in words]
        if not words or len(words) > MOST_TERMS or len(text) > LONGEST:
            raise
        note = _("That is not a valid query, so its words were searched for. %s") % error
        return Search(Results(" ".join(words), sort), note)


def _as_ccl(text: str, names: set[str]) -> str:
    if (number := _OCLC.fullmatch(text.strip())) and "oclc" in names:
        return f"oclc={number[1]}"
    if _SOURCED.fullmatch(text.strip()) and "other-control-number" in names:
        return f'other-control-number="{text.strip()}"'
    return _qualifiers_as(text, names, r"\g<names>=", only=":")


def _qualifiers_as(text: str, names: set[str], replacement: str, only: str = "") -> str:
    """Koha writes title:water. A colon after any other word, or before a space, is punctuation."""

    def rewritten(found: re.Match[str]) -> str:
        known = found["names"] and found["names"].casefold().partition(",")[0] in names
        return found.expand(replacement) if known and only in found["sign"] else found[0]

    return _QUALIFIER.sub(rewritten, text)
