"""A vendor's fields stay its own under whatever number in $6 or $8 our record gives them."""

import pytest

from imports.models import Action
from imports.review import decisions
from tests.feeds.steps import edit, sold, take
from tests.fixtures import commit, outcomes, rows, stage
from tests.ils.steps import load

pytestmark = pytest.mark.django_db


def group(number, tag, heading, maker="machine"):
    return rf"{tag} $8{number}\p$a{heading}", rf"883 $8{number}\p$a{maker}"


def pair(number, tag, romanised, original):
    return f"{tag} $6880-0{number}$a{romanised}", f"880 $6{tag}-0{number}$a{original}"


def send(*lines):
    return outcomes(take("A", sold("a", 1, *sorted(lines))))


def tied(record, code):
    """The $a of the fields that share each number."""
    found = {}
    for field in record.fields:
        for link in field.values(code):
            found.setdefault(link.rpartition("-")[2], []).extend(field.values("a"))
    return sorted(found.values())


GIFT, SUMMARY = pair(1, "590", "Dar", "Дар"), pair(1, "520", "O soli", "О соли")


@pytest.mark.parametrize("maker", ["person", "machine"])
def test_a_renumbered_group_stays_apart_and_goes_when_it_is_dropped(catalog, maker):
    ours = group(1, "690", "Local", maker)
    load(sold("a", 1, *ours))
    send(*group(1, "650", "Salt"))
    send(*group(1, "650", "Salt"), *group(2, "650", "Roads"))
    assert tied(catalog[1], "8") == [["Local", maker], ["Roads", "machine"], ["Salt", "machine"]]
    send(*group(1, "650", "Roads"))
    assert tied(catalog[1], "8") == [["Local", maker], ["Roads", "machine"]]
    send()
    assert catalog[1].fields == sold("a", 1, *ours).fields


@pytest.mark.parametrize(
    "words", [("O soli", "О соли морской"), ("O soli.", "О соли"), ("Kniga", "Книга")]
)
def test_a_renumbered_pair_is_corrected_and_dropped(catalog, words):
    load(sold("a", 1, *GIFT))
    send(*SUMMARY)
    assert send(*pair(1, "520", *words)) == ["matched"]
    assert tied(catalog[1], "6") == [["Dar", "Дар"], list(words)]
    send()
    assert tied(catalog[1], "6") == [["Dar", "Дар"]]


def test_a_new_pair_comes_beside_one_of_ours(catalog):
    send()
    edit(catalog, 1, GIFT)
    assert send(*SUMMARY) == ["matched"]
    assert tied(catalog[1], "6") == [["Dar", "Дар"], ["O soli", "О соли"]]


def test_a_pair_that_the_vendor_renumbers_is_still_its_own(catalog):
    note = pair(1, "500", "Ukazatel", "Указатель")
    send(*SUMMARY)
    send(*note, *pair(2, "520", "O soli", "О соли"))
    assert tied(catalog[1], "6") == [["O soli", "О соли"], ["Ukazatel", "Указатель"]]
    send(*note)
    assert tied(catalog[1], "6") == [["Ukazatel", "Указатель"]]


def test_a_person_decides_on_a_renumbered_pair_that_both_changed(catalog):
    load(sold("a", 1, *GIFT))
    send(*SUMMARY)
    edit(catalog, 1, ["880 $6520-02$aО соли!"], ["880 $6520-02$aО соли"])
    assert send(*pair(1, "520", "O soli", "О соли морской")) == ["field_disputed"]


def test_a_person_decides_when_the_vendor_changes_a_pair_that_was_ours_first(catalog):
    send()
    edit(catalog, 1, pair(3, "520", "O soli", "О соли"))
    assert send(*SUMMARY) == ["matched"]
    assert send(*pair(1, "520", "O soli", "О соли морской")) == ["field_disputed"]


@pytest.mark.parametrize(
    ("lines", "original"),
    [(["250 $aIzd. 2-e."], "Изд. 2-е"), (pair(2, "250", "Izd. 2-e.", "Второе"), "Второе")],
)
def test_a_person_decides_on_a_field_that_has_taken_our_880(catalog, lines, original):
    load(sold("a", 1, *pair(1, "250", "Izd. 2-e", "Изд. 2-е")))
    send("250 $aIzd. 2-e")
    batch = stage(sold("a", 1, *lines), collection="A")
    assert outcomes(batch) == ["field_disputed"]
    decisions.decide(rows(batch)[0], Action.REPLACE, "tester")
    commit(batch)
    assert tied(catalog[1], "6") == [["Izd. 2-e.", original]]
