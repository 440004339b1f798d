"""Titles that pass for one though a word is another. The pairs are model-made."""

import pytest

from matching.contradictions import contradictions
from tests.fixtures import rows, stage
from tests.matching.test_unread_text import book

ISBN = "020 $a9781999000110"
RUSSIAN = "Русский язык$bучебник для {} класса общеобразовательных школ"
ROMANISED = "Russkii iazyk$buchebnik dlia {} klassa obshcheobrazovatelnykh shkol"
CHANGED = [
    ("cze", "Dějepis pro devátý ročník", "Dějepis pro desátý ročník"),
    ("swe", "Grundläggande mikroekonomi", "Grundläggande makroekonomi"),
    ("eng", "Managing hyperthyroidism", "Managing hypothyroidism"),
    ("eng", "Symmetric synthesis", "Asymmetric synthesis"),
    ("rus", RUSSIAN.format("пятого"), RUSSIAN.format("шестого")),
    ("rus", ROMANISED.format("piatogo"), ROMANISED.format("shestogo")),
]


def titled(language, title, *lines):
    return book(f"008 200101s1998    xx                  {language} d", f"245 10$a{title}", *lines)


def both_ways(one, other):
    found = contradictions(one, other)
    assert found == contradictions(other, one)
    return found


@pytest.mark.parametrize(("language", "one", "other"), CHANGED)
def test_a_word_changed_into_another_needs_a_shared_number(language, one, other):
    assert both_ways(titled(language, one), titled(language, other)) == ["title-addition"]
    assert both_ways(titled(language, one, ISBN), titled(language, other, ISBN)) == []


@pytest.mark.parametrize(
    ("language", "one", "other"),
    [
        ("eng", "Lessons for the harpsichord", "Lessons for the harpsicord"),
        ("eng", "Lessons for the harpsichord", "Lessons for the harpsihcord"),
        ("eng", "Social organisation", "Social organization"),
        ("eng", "Medieval noblewoman", "Medieval noblewomen"),
        ("eng", "A catalogue of coins", "Acatalogue of coins"),
        ("ger", "Beyträge zur Thierkunde", "Beiträge zur Tierkunde"),
        ("ara", "Tarikh al-sahafah", "Tarikh al-sihafah"),
        ("eng", "Sonatas, 6", "6 sonatas"),
        ("fin", "Suomi = Finland", "Finland = Suomi"),
        ("eng", "A comparative study of towns", "A study of comparative towns"),
    ],
)
def test_slips_and_habits_are_no_exchange(language, one, other):
    assert "title-addition" not in both_ways(titled(language, one), titled(language, other))


@pytest.mark.parametrize("number", ["", ISBN])
@pytest.mark.parametrize(
    ("language", "one", "other"),
    [
        ("eng", "English-Polish dictionary", "Polish-English dictionary$bwith a grammar"),
        ("est", "Sõnaraamat$beesti-soome", "Sõnaraamat$bsoome-eesti"),
        ("eng", "From Leeds to York", "From York to Leeds"),
        ("chi", "英汉词典", "汉英词典"),
    ],
)
def test_two_words_swapped_contradict(language, one, other, number):
    records = (titled(language, each, number) for each in (one, other))
    assert "title-addition" in both_ways(*records)


def test_the_original_script_tells_homophones_apart(catalog):
    held, incoming = (
        titled("jpn", "Kagaku no rekishi", f"880 $6245-01$a{each}の歴史")
        for each in ("科学", "化学")
    )
    catalog.add(held)
    [row] = rows(stage(incoming, rule=None))
    assert row.outcome == "review"
    assert "科学" in row.explanation
    assert "化学" in row.explanation


def test_traditional_and_simplified_characters_under_one_isbn_do_not_contradict():
    scripts = ("880 $6245-01$a汉语语法", "880 $6245-01$a漢語語法")
    assert both_ways(*(titled("chi", "Han yu yu fa", ISBN, each) for each in scripts)) == []
