import pytest

from records.description.keys import EXACT, description_keys
from tests.builders import book


def shared(*titles, lines=()):
    one, other = (description_keys(book(*lines, title=title, year=1992)) for title in titles)
    return set(one) & set(other)


@pytest.mark.parametrize(
    "titles",
    [
        ("Revier Nord : Staffel 1", "Revier Nord.$nStaffel 1"),
        ("Revier Nord :$bStaffel 1", "Revier Nord.$nStaffel 1"),
        ("Bright steps.$n2,$pEnglish class 4", "Bright steps 2.$nEnglish Class 4"),
        ("Dzieje.$nTom drugi", "Dzieje : tom drugi"),
        ("Moors.$pThe north :$ba survey", "Moors : the north : a survey"),
        ("Moors.$nVol. II", "Moors.$n2"),
    ],
)
def test_a_title_has_one_exact_key_however_it_is_divided(titles):
    assert any(key.startswith(EXACT) for key in shared(*titles))


def test_two_parts_share_no_exact_key():
    assert not any(key.startswith(EXACT) for key in shared("Moors.$n1", "Moors.$n2"))


def test_a_title_may_begin_with_the_body_that_issues_it():
    titles = ("Wasserwerk Obertal; Bericht und Voranschlag", "Bericht und Voranschlag")
    assert shared(*titles, lines=["710 2#$aWasserwerk Obertal"])
