import pytest
from django.urls import reverse

pytestmark = pytest.mark.django_db


def listed(client, text):
    query = {"q": text, "record_type__exact": "biblio"}
    return client.get(reverse("admin:catalog_index_changelist"), query)


@pytest.mark.parametrize(
    ("text", "found", "left_out"),
    [
        ("020", {"isbn", "isbn-cancelled"}, {"issn", "title"}),
        ("020$z", {"isbn-all", "isbn-cancelled"}, {"isbn"}),
        ("650", {"subject"}, {"title", "personal-name"}),
        ("1xx", {"author", "personal-name"}, {"barcode"}),
        ("003@", {"ppn"}, {"isbn"}),
        ("003", {"qualified-control-number"}, {"ppn-cancelled"}),
        ("cancelled", {"isbn-cancelled", "issn-cancelled"}, {"title"}),
    ],
)
def test_indexes_are_found_by_tag_or_name(staff_client, text, found, left_out):
    names = {index.name for index in listed(staff_client, text).context["cl"].result_list}
    assert found <= names
    assert not left_out & names


def test_the_list_gives_the_tags_of_every_format(staff_client):
    page = listed(staff_client, "020$a").text
    assert "<b>MARC 21</b> <span>020$a" in page
    assert "<b>UNIMARC</b> <span>010$a" in page
