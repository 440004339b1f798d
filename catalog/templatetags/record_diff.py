"""Showing how records differ."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from html import escape
from typing import Any

from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString

from catalog.templatetags.record_display import field_name, linked
from records.diff import Difference, MarkedSubfield, Span, align, difference, mark
from records.record import Field, Flavour, Record

register = template.Library()

_ELEMENTS = {"del": "<del>{}</del>", "ins": "<ins>{}</ins>"}


@dataclass(frozen=True, slots=True)
class _Row:
    name: SafeString
    difference: Difference
    before: SafeString
    after: SafeString


@register.inclusion_tag("catalog/_diff.html")
def record_diff(
    before: Record | None,
    after: Record | None,
    before_label: str = "",
    after_label: str = "",
    changes_only: bool = False,
) -> dict[str, Any]:
    """A table of two columns. With `changes_only`, unchanged fields start hidden."""
    rows = []
    for old, new in align(before, after):
        record, field = (after, new) if new else (before, old)
        if record and field:
            left = diff_cell(before, old, new, "del")
            right = left if old == new else diff_cell(after, new, old, "ins")
            rows.append(_Row(field_name(record, field), difference(old, new), left, right))
    return {
        "rows": rows,
        "counts": dict(Counter(row.difference.value for row in rows)),
        "before_label": before_label,
        "after_label": after_label,
        "changes_only": changes_only,
    }


@register.simple_tag
def diff_cell(
    record: Record | None, field: Field | None, other: Field | None, element: str
) -> SafeString:
    """`field`, with what differs from `other` in "del" or "ins". A differing tag is shown too."""
    if not (record and field):
        return SafeString()
    marked = mark(field, other)
    parts = []
    if other and other.tag != field.tag:
        parts.append(format_html("<b>{}</b>", _spans([Span(field.tag, True)], element)))
    if field.is_control:
        parts.append(format_html('<span class="dt-fixed">{}</span>', _spans(marked.head, element)))
    elif field.head:
        if record.flavour is Flavour.PICA:
            head = [Span(f"/{field.head}", other is None or other.head != field.head)]
        else:
            head = [Span(text.replace(" ", "_"), changed) for text, changed in marked.head]
        parts.append(format_html('<span class="dt-ind">{}</span>', _spans(head, element)))
    parts += [_subfield(field.tag, each, element) for each in marked.subfields]
    return SafeString(" ".join(parts))


def _subfield(tag: str, subfield: MarkedSubfield, element: str) -> SafeString:
    code, changed = subfield.code
    shown_code = _spans([Span(f"${code}", changed)], element)
    value = "".join(span.text for span in subfield.value)
    shown = linked(tag, code, value, _spans(subfield.value, element))
    return SafeString(f'<span class="dt-code">{shown_code}</span>&nbsp;{shown}')


def _spans(spans: Iterable[Span], element: str) -> SafeString:
    """Record text is escaped here. `format_html` on every span is too slow for long records."""
    wrap = _ELEMENTS[element].format
    pieces = (wrap(escape(text)) if changed else escape(text) for text, changed in spans)
    return SafeString("".join(pieces))
