import re

import pytest

from records.record import Flavour, RecordType
from records.tags import is_repeatable, labelled_tags, tag_label

BIBLIO = (Flavour.MARC21, RecordType.BIBLIO)
AUTHORITY = (Flavour.MARC21, RecordType.AUTHORITY)
UNIMARC = (Flavour.UNIMARC, RecordType.BIBLIO)


@pytest.mark.parametrize(
    ("kind", "tag", "label", "repeatable"),
    [
        (BIBLIO, "LDR", "Leader", False),
        (BIBLIO, "245", "Title", False),
        (BIBLIO, "650", "Subject: topic", True),
        (BIBLIO, "597", "Local note", True),
        (BIBLIO, "949", "Local field", True),
        (BIBLIO, "952", "Item", True),
        (BIBLIO, "123", "", True),
        (BIBLIO, "", "", True),
        (AUTHORITY, "150", "Heading: topic", False),
        (UNIMARC, "200", "Title", False),
        (UNIMARC, "010", "ISBN", True),
        ((Flavour.PICA, RecordType.BIBLIO), "999Z", "", True),
    ],
)
def test_a_tag_means_what_its_format_says(kind, tag, label, repeatable):
    assert tag_label(*kind, tag) == label
    assert is_repeatable(*kind, tag) is repeatable


@pytest.mark.parametrize("flavour", [Flavour.MARC21, Flavour.UNIMARC])
@pytest.mark.parametrize("record_type", RecordType)
def test_labelled_tags_are_real_tags_in_record_order(flavour, record_type):
    leader, *tags = labelled_tags(flavour, record_type)
    assert leader == "LDR"
    assert tags == sorted(tags)
    assert all(re.fullmatch(r"\d{3}", tag) for tag in tags)
