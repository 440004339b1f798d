"""Records for tests, written the way a cataloguer would jot them down."""

from records.record import DEFAULT_LEADER, SUBFIELD_MARK, Field, Flavour, Record

AUTHORITY_LEADER = "00000nz  a2200000n  4500"


def field(line):
    """`001 ab12`, `245 $aSalt roads` or, with indicators, `245 10$aSalt roads` (# is a blank)."""
    tag, text = line[:3], line[4:]
    if tag.startswith("00"):
        return Field(tag, text)
    head, _, rest = text.partition("$")
    subfields = (SUBFIELD_MARK + rest.replace("$", SUBFIELD_MARK)).replace("{dollar}", "$")
    return Field(tag, head.replace("#", " ").ljust(2) + subfields)


def marc(*lines, leader=DEFAULT_LEADER, flavour=Flavour.MARC21):
    return Record.of(map(field, lines), leader, flavour)


def authority(*lines):
    return marc(*lines, leader=AUTHORITY_LEADER)


def book(*lines, title="Salt roads", author=None, isbn=None, year=None, number=None):
    """A MARC 21 book, with any further lines sorted in by tag."""
    usual = [
        number and f"001 {number}",
        year and f"008 200101s{year}    xxu           000 0 eng d",
        isbn and f"020 $a{isbn}",
        author and f"100 1#$a{author}",
        title and f"245 10$a{title}",
    ]
    return marc(*sorted([*filter(None, usual), *lines], key=lambda line: line[:3]))


def isbn(serial):
    """A valid ISBN-13, different for each serial number."""
    digits = f"9781{serial:08d}"
    total = sum(int(digit) * (3 if place % 2 else 1) for place, digit in enumerate(digits))
    return f"{digits}{-total % 10}"
