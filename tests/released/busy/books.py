"""The invented records, as the library system and the vendors send them."""

from tests.builders import book, isbn

_THINGS = ("Mills", "Lanterns", "Ferries", "Orchards", "Owls", "Bridges", "Weavers", "Quarries")
_PLACES = ("Arden", "Brière", "Calder", "Dunmere", "Esk", "Fenwick", "Glückstadt", "Hale", "Inver")
_AUTHORS = ("Vane, Ida", "Okafor, Ben", "Lindqvist, Åsa", "Marsh, Tom", "Ruiz, Inés")


def title(serial):
    return f"{_THINGS[serial % len(_THINGS)]} of {_PLACES[serial % len(_PLACES)]}"


def described(serial, number, *lines, name=None):
    return book(
        f"264 #1$aLeith :$bHarbour Press,$c{1950 + serial}.",
        f"300 $a{100 + serial} pages",
        *lines,
        title=name or title(serial),
        author=_AUTHORS[serial % len(_AUTHORS)],
        isbn=isbn(serial),
        year=1950 + serial,
        number=number,
    )


def item(number, *more):
    return f"952 $aMAIN$bMAIN$yBK$p3900{number}$9{number}{''.join(more)}"


def held(serial, *lines, number=None):
    """Koha's record. Its number there is 100 more than the serial, unless it is a duplicate."""
    number = number or 100 + serial
    return described(serial, f"k{number}", *lines, f"999 $c{number}$d{number}")


def sold(serial, *lines):
    return described(serial, f"v{serial}", "003 Quay", *lines)


def ebook(serial, *lines, path="t", name=None):
    link = f"856 40$uhttps://books.lantern.example/{path}/{serial}"
    return described(serial, f"lan{serial}", "003 Lantern", link, *lines, name=name)


def listed(serial, path="t"):
    """A row of a KBART file."""
    return {
        "publication_title": title(serial),
        "online_identifier": isbn(serial),
        "title_url": f"https://harbour.example/{path}/{serial}",
        "first_author": _AUTHORS[serial % len(_AUTHORS)].partition(",")[0],
        "title_id": f"h{serial}",
        "publisher_name": "Harbour Press",
        "publication_type": "monograph",
        "date_monograph_published_online": f"{1950 + serial}-01-01",
    }
