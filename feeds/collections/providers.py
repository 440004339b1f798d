"""OCLC sends one record once for each provider that has the title, with that provider's links."""

import re

from feeds.collections.keys import has_oclc_number
from matching.contradictions import contradictions
from records.links import address_of, is_own
from records.merging.order import place_for
from records.record import Field, Record


def links_of(record: Record) -> list[Field]:
    """The fields that lead to the thing itself."""
    return [field for field in record.fields if address_of(field) and is_own(field)]


def of_other_providers(record: Record, copy: Record) -> list[Field]:
    """The record's links to providers of which the copy says nothing. None unless OCLC sent it."""
    named = links_of(copy) if has_oclc_number(copy) else []
    return [
        link
        for link in (links_of(record) if named else ())
        if not any(_same_provider(link, other) for other in named)
    ]


def is_other_providers_copy(record: Record, copy: Record) -> bool:
    """Whether the two are one publication, and have no provider in common."""
    links = links_of(record)
    return (
        bool(links)
        and of_other_providers(record, copy) == links
        and not contradictions(record, copy)
    )


def with_other_providers(copy: Record, record: Record) -> Record:
    """The copy with the record's links to other providers."""
    fields = copy.fields
    for link in of_other_providers(record, copy):
        fields.insert(place_for(link.tag, [each.tag for each in fields]), link)
    return copy.with_fields(fields)


def _same_provider(one: Field, other: Field) -> bool:
    """A provider is known by its host, and by its name in $3 where several share one."""
    hosts = {re.split("[/?#]", address_of(each))[0] for each in (one, other)}
    return address_of(one) == address_of(other) or (
        len(hosts) == 1 and one.values("3") == other.values("3")
    )
