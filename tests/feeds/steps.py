"""A vendor's records, and taking them into a collection."""

from feeds.models import Member
from tests.builders import book, field, isbn
from tests.fixtures import commit, stage

TITLES = ("Tidal mills", "Salt roads", "Fog signals", "Owls of Britain")


def link(vendor, serial, path="t"):
    return f"856 40$uhttps://books.{vendor}.example/{path}/{serial}"


def sold(vendor, serial, *lines, path="t"):
    title = f"{TITLES[serial % len(TITLES)]} {serial}"
    usual = (f"003 {vendor}", link(vendor, serial, path))
    return book(*usual, *lines, number=f"{vendor}{serial}", isbn=isbn(serial), title=title)


def take(collection, *records, **settings):
    batch = stage(*records, collection=collection, **settings)
    commit(batch)
    return batch


def edit(catalog, record_id, add=(), remove=()):
    fields = [each for each in catalog[record_id].fields if each not in map(field, remove)]
    fields = sorted([*fields, *map(field, add)], key=lambda each: each.tag)
    catalog.put(record_id, catalog[record_id].with_fields(fields))


def links(record):
    return record.values("856", "u")


def memberships():
    names = ("collection__name", "key", "record_id", "brought", "digest", "owned", "shared")
    return sorted(Member.objects.values_list(*names))
