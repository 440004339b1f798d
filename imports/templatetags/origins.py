from collections.abc import Mapping

from django import template

from records.record import Field

register = template.Library()


@register.filter
def origin_of(origins: Mapping[Field, str], field: Field) -> str:
    return origins[field]
