import pytest

from matching.evaluation.rates import Answer, Judged, Rate, Rates, by_material
from records.description.materials import Material


def judged(material, same, sure=0, review=0, new=0):
    answers = [Answer.SURE] * sure + [Answer.REVIEW] * review + [Answer.NEW] * new
    return [Judged(material, same, answer) for answer in answers]


def test_each_rate_is_a_share_of_its_own_kind_of_pair():
    rates = Rates.of(judged(Material.BOOK, True, 5, 3, 2) + judged(Material.BOOK, False, 1, 4, 15))
    assert rates == Rates(
        wrong=Rate(1, 20),
        missed=Rate(2, 10),
        review_same=Rate(3, 10),
        review_different=Rate(4, 20),
        found=Rate(5, 10),
    )
    assert rates.review == Rate(7, 30)


def test_only_the_materials_that_occur_have_rates():
    found = by_material(judged(Material.MAP, False, sure=1) + judged(Material.BOOK, True, new=2))
    assert [(name, each.wrong.share, each.missed.share) for name, each in found.items()] == [
        (Material.BOOK, None, 1.0),
        (Material.MAP, 1.0, None),
    ]


@pytest.mark.parametrize(
    ("count", "of", "shown"),
    [
        (0, 0, "–"),
        (0, 9, "0%"),
        (1, 5000, "<0.1%"),
        (1, 3, "33.3%"),
        (4999, 5000, ">99.9%"),
        (9, 9, "100%"),
    ],
)
def test_a_percentage_is_never_rounded_to_none_or_all(count, of, shown):
    assert Rate(count, of).percent == shown
