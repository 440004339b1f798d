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
    named, links = links_of(copy) if has_oclc_number(copy) else [], links_of(record)
    others = [e for e in links if named and not any(_same_provider(e, other) for other in named)]
    if copy.leader[5:6] != "c":
        return others
    # In a correction, the one provider with this name has moved to another host.
    names = [each.values("3") for each in named if each.values("3")]
    alike = [each for each in links if each.values("3") in names]
    return [each for each in others if each not in alike or len(set(map(_host, alike))) > 1]


def not_withdrawn(record: Record, withdrawal: Record) -> list[Field]:
    """The record's links that stay, if the withdrawal names only some, or some providers."""
    links, named = links_of(record), set(map(address_of, links_of(withdrawal)))
    staying = of_other_providers(record, withdrawal)
    if has_oclc_number(withdrawal) and named and named <= set(map(address_of, links)):
        staying = [link for link in links if address_of(link) not in named]
    return [] if staying == links else staying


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
    same_site = _host(one) == _host(other) and one.values("3") == other.values("3")
    return same_site or address_of(one) == address_of(other)


def _host(link: Field) -> str:
    """At a resolver, the prefix is what names the publisher."""
    host, prefix, *_rest = re.split("[/?#]", address_of(link) + "/")
    return f"{host}/{prefix}" if host.endswith(("doi.org", "handle.net")) else host
