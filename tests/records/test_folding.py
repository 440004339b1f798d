import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from records.folding import fold, naco


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[book's cover]", "books cover"),
        ("book\u2019s \u201ccover\u201d", "books cover"),
        ("ß ẞ", "ss ss"),
        ("\ufb02\ufb01\ufb00", "flfiff"),
        ("\u0131İ", "ii"),
        ("#1: ∃ C++, @ home & abroad", "#1 c++ @ home & abroad"),
        ("²³¹", "231"),
        ("٤٢", "42"),
        ("русский язык", "русскии язык"),
        ("普通話 / 普通话", "普通話 普通话"),
        ("Large-Scale", "large scale"),
        ("Ku, Ch'ün", "ku chun"),
        ("Johnson & Johnson", "johnson & johnson"),
        ("Æsop Œuvres Þór Đorđe Ðað Søren Łódź", "aesop oeuvres thor dorde dad soren lodz"),
        ("Hawai\u02bbi", "hawaii"),
        ("B♭, F♯, $5, £5", "b♭ f♯ $5 £5"),
        ("\x98The \x9cowl", "owl"),
        ("\x88Le \x89hibou", "hibou"),
        ("Salt\n\troads", "salt roads"),
        (" ... ", ""),
    ],
)
def test_folding_follows_naco(text, expected):
    assert fold(text) == naco(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Smith, Jane. Poet, painter, and author", "smith, jane poet painter and author"),
        ("Ku, Ch'ün", "ku, chun"),
        ("Smith,", "smith"),
        ("Smith, /", "smith"),
        ("Smith", "smith"),
    ],
)
def test_the_first_comma_can_be_kept_unless_it_comes_last(text, expected):
    assert naco(text, keep_comma=True) == expected


@given(st.text(), st.sampled_from(["NFC", "NFD", "NFKC", "NFKD"]), st.booleans())
def test_the_unicode_form_makes_no_difference(text, form, keep_comma):
    assert naco(unicodedata.normalize(form, text), keep_comma) == naco(text, keep_comma)


def test_ascii_folds_alike_with_and_without_an_accent_beside_it():
    for code in range(128):
        assert fold(f"a{chr(code)}e") == fold(f"a{chr(code)}é")
