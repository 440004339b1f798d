"""Showing records and their fields."""

from collections.abc import Sequence
from typing import Any

from django import template
from django.template.loader import render_to_string
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from records.other_scripts import (
    beside_their_fields,
    has_right_to_left,
    runs_right_to_left,
    tag_meant,
)
from records.positions import differing, positions
from records.record import Field, Flavour, Record
from records.roles import address_codes
from records.selector import LEADER
from records.tags import tag_label

register = template.Library()


@register.inclusion_tag("catalog/_fields.html")
def record_fields(record: Record) -> dict[str, Any]:
    fields = [Field(LEADER, record.leader)] if record.leader else []
    rows = beside_their_fields([(field,) for field in fields + record.fields])
    return {"record": record, "fields": [field for (field,) in rows]}


@register.simple_tag
def field_name(record: Record, field: Field) -> SafeString:
    """The tag with its label: "245 Title"."""
    occurrence = f"/{field.head}" if record.flavour is Flavour.PICA and field.head else ""
    meant = tag_meant(field) if record.flavour is Flavour.MARC21 else field.tag
    label = tag_label(record.flavour, record.record_type, meant)
    if meant != field.tag:
        named = '<span class="dt-script"><b>{}</b> <span class="dt-quiet">{} {}</span></span>'
        return format_html(named, field.tag, meant, label)
    return format_html('<b>{}{}</b> <span class="dt-quiet">{}</span>', field.tag, occurrence, label)


@register.simple_tag
def field_text(record: Record, field: Field) -> SafeString:
    if field.is_control:
        return format_html('<span class="dt-fixed">{}</span>', field.text)
    head = "" if record.flavour is Flavour.PICA else field.head.replace(" ", "_")
    return laid_out(
        field,
        [format_html('<span class="dt-ind">{}</span>', head)] if head else [],
        [(f"${code}", linked(field.tag, code, value, value)) for code, value in field.subfields],
    )


@register.simple_tag
def field_positions(record: Record, field: Field, other: Field | None = None) -> str:
    """A coded field's positions by name: those where `other` differs, or else all, folded away."""
    folded = other is None or other == field or other.tag != field.tag
    found = differing(record, field, other) if other and not folded else positions(record, field)
    context = {"positions": found, "folded": folded}
    return render_to_string("catalog/_positions.html", context) if found else ""


@register.filter
def blanks_shown(value: str) -> str:
    return value.replace(" ", "#")


def laid_out(field: Field, head: Sequence[str], subfields: Sequence[tuple[str, str]]) -> SafeString:
    """Codes with their values. Next to Arabic or Hebrew each is isolated, or they would mingle."""
    mixed = has_right_to_left(field.text)
    pair = '<span class="dt-code">{}</span>&nbsp;' + ("<bdi>{}</bdi>" if mixed else "{}")
    parts = [*head, *(format_html(pair, code, value) for code, value in subfields)]
    text = format_html_join(" ", "{}", ((part,) for part in parts))
    if not mixed:
        return text
    way = "rtl" if runs_right_to_left(field) else "ltr"
    return format_html('<span class="dt-bidi" dir="{}">{}</span>', way, text)


def linked(tag: str, code: str, value: str, shown: str) -> str:
    """Only a web address is a link: a record could just as well carry `javascript:`."""
    if code in set(address_codes(tag)) and value.lower().startswith(("http://", "https://")):
        return format_html('<a href="{}" rel="noopener noreferrer">{}</a>', value, shown)
    return shown
