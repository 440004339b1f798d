"""Marking the sought words in a hit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.html import escape, format_html
from django.utils.safestring import SafeString, mark_safe

from catalog.indexing import tokens
from catalog.models import CatalogRecord
from catalog.search.conditions import Phrase
from records.description.words import UNSPACED
from records.tags import tag_label

_WORD = re.compile(
    rf"({UNSPACED.pattern[1:-1]}|(?:(?!{UNSPACED.pattern[1:-1]})[\w'’+#\u0300-\u036f])+)"
)
CONTEXT = 70


@dataclass(frozen=True, slots=True)
class Hit:
    """`elsewhere` quotes another field if the title and author do not show why it was found."""

    stored: CatalogRecord
    title: SafeString
    author: SafeString
    elsewhere: SafeString | None


def hit(stored: CatalogRecord, sought: Sequence[Phrase]) -> Hit:
    shown = tokens.split(f"{stored.title} {stored.author}")
    unseen = [word for word in sought if not _among(shown, [word])]
    return Hit(
        stored,
        marked(str(stored), sought),
        marked(stored.author, sought),
        _elsewhere(stored, unseen) if unseen else None,
    )


def marked(text: str, sought: Sequence[Phrase]) -> SafeString:
    return mark_safe(
        "".join(
            f"<mark>{escape(part)}</mark>"
            if n % 2 and _among(tokens.split(part), sought)
            else escape(part)
            for n, part in enumerate(_WORD.split(text))
        )
    )


def _among(words: Sequence[str], sought: Sequence[Phrase]) -> bool:
    return any(
        word.startswith(each.tokens[0]) if each.truncated else word == each.tokens[0]
        for each in sought
        for word in words
    )


def _elsewhere(stored: CatalogRecord, sought: Sequence[Phrase]) -> SafeString | None:
    record = stored.record
    for field in record.fields:
        text = field.text if field.is_control else " ".join(field.values(""))
        if _among(tokens.split(text), sought):
            found = (m.start() for m in _WORD.finditer(text) if _among(tokens.split(m[0]), sought))
            start = max(0, next(found, 0) - CONTEXT)
            excerpt = "…" * bool(start) + text[start : start + 3 * CONTEXT]
            label = tag_label(record.flavour, record.record_type, field.tag)
            more = "…" * (len(text) > start + 3 * CONTEXT)
            return format_html("{} {}: {}{}", field.tag, label, marked(excerpt, sought), more)
    return None
