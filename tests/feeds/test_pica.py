import pytest

from tests.feeds.steps import take
from tests.fixtures import revert, rows
from tests.merging.holdings import copy, library, title

pytestmark = pytest.mark.django_db

LINK = "017C $uhttps://a.example/1"


def send(*holdings, **settings):
    return take("A", title(LINK, *holdings, ppn="999"), format="pica-plain", **settings)


def holdings(record):
    return [field for field in record.fields if field.tag[0] != "0"]


@pytest.mark.parametrize("epn", ["e2", ""])
def test_later_holdings_arrive_once_and_a_changed_copy_is_reported(catalog, epn):
    catalog.add(title(library(20, copy("e1", "Ours"))))
    send(library(20, copy(epn, "Online")))
    before, further = catalog[1], library(30, copy("e4", "X"))
    later = (library(20, copy(epn, "Changed"), copy("e3", "New", number=2)), further)
    batch = send(*later)
    copies = copy("e1", "Ours"), copy(epn, "Online", number=2), copy("e3", "New", number=3)
    expected = holdings(title(library(20, *copies), further))
    assert holdings(catalog[1]) == expected
    assert rows(batch)[0].item_notes.endswith("left out: 209A 01 $aChanged")
    again = send("047I $aSummary", *later)
    assert (holdings(catalog[1]), rows(again)[0].item_notes) == (expected, "")
    revert(again)
    revert(batch)
    assert catalog[1] == before


def test_a_withdrawal_takes_the_vendors_ppn_and_leaves_others(catalog):
    catalog.add(title("003D $0555", library(20, copy("e1", "Ours"))))
    send()
    assert "999" in catalog[1].values("003D", "0")
    send(deletes=True)
    assert [catalog[1].values(tag, "0") for tag in ("003@", "003D")] == [["111"], ["555"]]
