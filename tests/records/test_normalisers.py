import re

import pytest

from records.normalisers import NORMALISERS


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("none", " As it is. ", " As it is. "),
        ("remove_spaces", " n 79 0123 ", "n790123"),
        ("upper_case", "Straße café", "STRASSE CAFÉ"),
        ("lower_case", "OCM12", "ocm12"),
        ("legacy_default", "The owl's way : a tale /", "THE OWLS WAY A TALE"),
        ("legacy_default", "(OCoLC)123", "OCOLC123"),
        ("legacy_default", "Wait-what?!", "WAIT-WHAT?!"),
        ("legacy_default", "a.;:,[]()/'\"é", "AÉ"),
        ("ISBN", "1-9990001-1-0", "9781999000110"),
        ("ISBN", "1999000110 (pbk.)", "9781999000110"),
        ("ISBN", "ISBN 1999000110", "9781999000110"),
        ("ISBN", "1999000110 (v. 2)", "9781999000110"),
        ("ISBN", "9781999000110 (box)", "9781999000110"),
        ("ISBN", "9781999000110 (pbk.) : $12.95", "9781999000110"),
        ("ISBN", "1999000111 (pbk.)", "1999000111 (pbk.)"),
        ("ISSN", "2999-0017", "29990017"),
        ("ISSN", "0378-5954", "0378-5954"),
        ("LCCN", "85-2 ", "85000002"),
        ("LCCN", "Pending", "Pending"),
        ("OCLC", "(OCoLC)ocm00112267", "112267"),
        ("OCLC", "1128405", ""),
        ("NACO", "Ku, Ch'ün, author.", "ku, chun author"),
        ("Biblionumber", " 042 ", "042"),
    ],
)
def test_a_normaliser_has_the_effect_its_name_promises(name, text, expected):
    assert NORMALISERS[name].apply(text) == expected


@pytest.mark.parametrize("name", NORMALISERS)
def test_the_example_in_the_help_is_true(name):
    before, after = re.findall("“(.*?)”", NORMALISERS[name].help)
    assert NORMALISERS[name].apply(before) == after
