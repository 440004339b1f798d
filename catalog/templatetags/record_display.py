"""Showing records and their fields."""

from __future__ import annotations

from typing import Any

from django import template
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from records.record import Field, Flavour, Record
from records.selector import LEADER
from records.tags import tag_label

register = template.Library()

_LINK_SUBFIELDS = {("856", "u"), ("017C", "u"), ("009P", "a")}


@register.inclusion_tag("catalog/_fields.html")
def record_fields(record: Record) -> dict[str, Any]:
    fields = [Field(LEADER, record.leader)] if record.leader else []
    return {"record": record, "fields": fields + record.fields}


@register.simple_tag
def field_name(record: Record, field: Field) -> SafeString:
    """The tag with its label: "245 Title"."""
    occurrence = f"/{field.head}" if record.flavour is Flavour.PICA and field.head else ""
    label = tag_label(record.flavour, record.record_type, field.tag)
    return format_html('<b>{}{}</b> <span class="dt-quiet">{}</span>', field.tag, occurrence, label)


@register.simple_tag
def field_text(record: Record, field: Field) -> SafeString:
    if field.is_control:
        return format_html('<span class="dt-fixed">{}</span>', field.text)
    subfields = format_html_join(
        " ",
        '<span class="dt-code">${}</span>&nbsp;{}',
        ((code, linked(field.tag, code, value, value)) for code, value in field.subfields),
    )
    if record.flavour is Flavour.PICA:
        return subfields
    return format_html('<span class="dt-ind">{}</span> {}', field.head.replace(" ", "_"), subfields)


def linked(tag: str, code: str, value: str, shown: str) -> str:
    """Only a web address is a link: a record could just as well carry `javascript:`."""
    if (tag, code) in _LINK_SUBFIELDS and value.lower().startswith(("http://", "https://")):
        return format_html('<a href="{}" rel="noopener noreferrer">{}</a>', value, shown)
    return shown
