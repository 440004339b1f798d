"""The items table, and the field that Koha's export makes of a row."""

from datetime import date

from records.record import Field, Flavour, Record
from tests.ils.koha.standin import marcxml

TAGS = {Flavour.MARC21: "952", Flavour.UNIMARC: "995"}
_MARC21 = """0 withdrawn 1 lost_status 2 call_number_source 3 materials_notes 4 damaged_status
    5 restricted_status 6 call_number_sort 7 not_for_loan_status 8 collection_code 9 item_id
    a home_library_id b holding_library_id c location d acquisition_date e acquisition_source
    f coded_location_qualifier g purchase_price h serial_issue_number i inventory_number
    l checkouts_count m renewals_count n holds_count o callnumber p external_id q checked_out_date
    r last_seen_date s last_checkout_date t copy_number u uri v replacement_price
    w replacement_price_date x internal_notes y item_type_id z public_notes"""
# $5 and $8 stand for the columns that a library maps in its own way.
_UNIMARC = """2 lost_status 5 acquisition_date 8 collection_code 9 item_id b home_library_id
    c holding_library_id e location f external_id j inventory_number k callnumber
    n checked_out_date o not_for_loan_status r item_type_id u public_notes"""
COLUMNS = {
    flavour: dict(zip(words.split()[::2], words.split()[1::2], strict=True))
    for flavour, words in ((Flavour.MARC21, _MARC21), (Flavour.UNIMARC, _UNIMARC))
}
STATUSES = ("withdrawn", "lost_status", "damaged_status", "not_for_loan_status")
INTEGERS = (*STATUSES, "restricted_status", "item_id", "biblio_id")
COUNTS = ("checkouts_count", "renewals_count", "holds_count")
PRICES = ("purchase_price", "replacement_price")
DATES = ("acquisition_date", "replacement_price_date", "checked_out_date", "last_checkout_date")
BLANK = {
    **dict.fromkeys([*COLUMNS[Flavour.MARC21].values(), "biblio_id", "extended_subfields"]),
    **dict.fromkeys(STATUSES, 0),
}


def fault_in(key, value):
    """What the API's schema has against this value, if anything."""
    if key not in BLANK:
        return f"Properties not allowed: {key}."
    if value is None:
        return "Expected integer - got null." if key in STATUSES else ""
    if key in INTEGERS + COUNTS:
        return "" if isinstance(value, int) else "Expected integer - got string."
    if key in PRICES:
        return "" if isinstance(value, int | float) else "Expected number - got string."
    if not isinstance(value, str):
        return "Expected string - got number."
    if key in DATES:
        try:
            return "" if str(date.fromisoformat(value)) == value else "Does not match date format."
        except ValueError:
            return "Does not match date format."
    return ""


def row_of(field, flavour):
    """Subfields with no column are kept as a piece of XML."""
    columns, row, rest = COLUMNS[flavour], dict(BLANK), []
    for code, value in field.subfields:
        key = columns.get(code)
        if key is None:
            rest.append((code, value))
        elif key in INTEGERS + COUNTS:
            row[key] = int(value)
        elif key == "last_seen_date":
            row[key] = f"{value[:10]}T{value[11:] or '00:00:00'}-08:00"
        else:
            row[key] = float(value) if key in PRICES else value
    if rest:
        holder = Record.of([Field.of("999", "  ", rest)])
        row["extended_subfields"] = marcxml.collection([holder]).decode()
    return row


def field_of(row, flavour):
    parts = [
        (code, _exported(key, row[key]))
        for code, key in COLUMNS[flavour].items()
        if row[key] not in (None, "")
    ]
    if xml := row["extended_subfields"]:
        parts += marcxml.parse(xml.encode(), Flavour.MARC21).fields[0].subfields
    return Field.of(TAGS[flavour], "  ", parts)


def _exported(key, value):
    if key == "last_seen_date":
        return value[:19].replace("T", " ")
    return f"{value:.2f}" if key in PRICES else str(value)
