"""Showing how records differ."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from html import escape
from typing import Any

from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString

from catalog.templatetags.record_display import field_name, field_positions, laid_out, linked
from records.diff import Difference, MarkedSubfield, Span, align, difference, mark
from records.other_scripts import beside_their_fields
from records.record import Field, Flavour, Record

register = template.Library()

_ELEMENTS = {"del": "<del>{}</del>", "ins": "<ins>{}</ins>", "mark": "<mark>{}</mark>"}
_NOT_BY_POSITION = ("001", "003", "005")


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
    peers: bool = False,
) -> dict[str, Any]:
    """A table of two columns. With `changes_only`, unchanged fields start hidden.

    `peers` are two records rather than one before and after, so nothing is added or removed.
    """
    rows = []
    gone, come = ("mark", "mark") if peers else ("del", "ins")
    for old, new in beside_their_fields(align(before, after)):
        record, field = (after, new) if new else (before, old)
        if record and field:
            left = diff_cell(before, old, new or (old if peers else None), gone)
            right = (
                left if old == new else diff_cell(after, new, old or (new if peers else None), come)
            )
            rows.append(_Row(field_name(record, field), difference(old, new), left, right))
    return {
        "rows": rows,
        "counts": dict(Counter(row.difference.value for row in rows)),
        "before_label": before_label,
        "after_label": after_label,
        "changes_only": changes_only,
        "peers": peers,
    }


@register.simple_tag
def diff_cell(
    record: Record | None, field: Field | None, other: Field | None, element: str
) -> SafeString:
    """`field`, with what differs from `other` in "del", "ins" or "mark", the tag included."""
    if not (record and field):
        return SafeString()
    marked = mark(field, other)
    parts = []
    if other and other.tag != field.tag:
        parts.append(format_html("<b>{}</b>", _spans([Span(field.tag, True)], element)))
    if field.is_control:
        whole = field.tag in _NOT_BY_POSITION
        value = [Span(field.text, field != other)] if whole else marked.head
        parts.append(format_html('<span class="dt-fixed">{}</span>', _spans(value, element)))
    elif field.head:
        if record.flavour is Flavour.PICA:
            head = [Span(f"/{field.head}", other is None or other.head != field.head)]
        else:
            head = [Span(text.replace(" ", "_"), changed) for text, changed in marked.head]
        parts.append(format_html('<span class="dt-ind">{}</span>', _spans(head, element)))
    subfields = [_subfield(field.tag, each, element) for each in marked.subfields]
    return SafeString(laid_out(field, parts, subfields) + field_positions(record, field, other))


def _subfield(tag: str, subfield: MarkedSubfield, element: str) -> tuple[str, str]:
    code, changed = subfield.code
    shown_code = _spans([Span(f"${code}", changed)], element)
    value = "".join(span.text for span in subfield.value)
    return shown_code, linked(tag, code, value, _spans(subfield.value, element))


def _spans(spans: Iterable[Span], element: str) -> SafeString:
    """Record text is escaped here. `format_html` on every span is too slow for long records."""
    wrap = _ELEMENTS[element].format
    pieces = (wrap(escape(text)) if changed else escape(text) for text, changed in spans)
    return SafeString("".join(pieces))
