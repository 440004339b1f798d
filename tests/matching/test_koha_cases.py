"""Worked cases of Koha-style matching (model-labelled), with Koha's defects corrected."""

import pytest

from records.pymarc_bridge import to_pymarc
from tests.builders import authority, marc
from tests.fixtures import outcomes, stage
from tests.rules import check, part, point, rule, weighted

X10, X13, Y13 = "020 $a1999000110", "020 $a9781999000110", "020 $a9781999000226"
SALT, TIDES, VANE = "245 $aSalt roads", "245 $aTides", "100 $aVane, Ida"
ISBN = point("isbn", part("020", "a", norms=["ISBN"]))
BY_ISBN = rule(ISBN)
BY_001 = rule(point("control-number", part("001")))
BY_003_001 = rule(point("other-control-number", part("003"), part("001")))
BY_TITLE = rule(point("title", part("245", "a")))
BY_TITLE_AND_YEAR = rule(
    point("title", part("245", "a"), score=500), point("pubdate", part("008", "", 7, 4), score=500)
)
BY_TOPIC = rule(point("heading-main", part("150", "a")), record_type="authority")
LEGACY = ["legacy_default"]
ONE, NONE = [(1, 1000)], []


def year(number):
    return f"008 200101s{number}    xxu"


def checked(*source, target=None, **options):
    return rule(ISBN, check(part(*source, **options), target))


def held(*records):
    return dict(enumerate((marc(*lines) for lines in records), 1))


CASES = {
    1: (BY_ISBN, marc(X13), held([X13]), ONE),
    2: (BY_ISBN, marc(Y13), held([X13]), NONE),
    3: (BY_ISBN, marc(SALT), held([SALT]), NONE),
    4: (BY_ISBN, marc("020 $a1-9990001-1-0 (pbk.)"), held([X13]), ONE),
    5: (BY_ISBN, marc(Y13, X13), held([X13]), ONE),
    6: (rule(ISBN | {"score": 500}), marc(X13, Y13), held([X13, Y13]), NONE),
    7: (BY_ISBN, marc(X13, Y13), held([X13], [Y13]), [(2, 1000), (1, 1000)]),
    8: (BY_ISBN, marc("020 $z9781999000110"), held([X13]), NONE),
    9: (BY_ISBN, marc(X13), held(["020 $z9781999000110"]), NONE),
    10: (BY_ISBN, marc(X13), held([X10]), ONE),
    11: (BY_ISBN, marc(X10), held([X10]), ONE),
    12: (BY_ISBN, marc(X13), held(["020 $a1-9990001-1-0"]), ONE),
    13: (BY_ISBN, marc(f"{X10} (v. 2)"), held([X13]), ONE),
    14: (BY_ISBN, marc(f"{X13} (pbk.) : {{dollar}}12.95"), held([X13]), ONE),
    15: (BY_ISBN, marc("020 $a1999000111"), held([X10]), NONE),
    16: (rule(point("isbn", part("020", "a", -1))), marc(X10), held([X10]), ONE),
    17: (
        rule(point("issn", part("022", "a"))),
        marc("022 $a29990017"),
        held(["022 $a2999-0017"]),
        ONE,
    ),
    18: (
        rule(point("local-number", part("999", "c"))),
        marc("999 $c42"),
        {42: marc("999 $c42"), 420: marc("999 $c420")},
        [(42, 1000)],
    ),
    19: (BY_001, marc("001 ab100"), held(["001 AB100"], ["001 ab1001"]), ONE),
    20: (BY_001, marc("001 100"), held(["001 ab-100"]), NONE),
    21: (
        rule(point("other-control-number", part("035", "a"))),
        marc("035 $a(OCoLC)ocm00012345"),
        held(["035 $a(OCoLC)12345"]),
        ONE,
    ),
    22: (BY_003_001, marc("001 778", "003 XyZ"), held(["035 $a(XyZ)778"]), ONE),
    23: (BY_003_001, marc("001 778"), held(["035 $a(XyZ)778"]), NONE),
    24: (BY_003_001, marc("003 XyZ"), held(["035 $a(XyZ)778"]), NONE),
    25: (weighted(), marc(VANE, SALT), held([VANE, SALT]), NONE),
    26: (weighted(author=500), marc(VANE, SALT), held([VANE, SALT]), ONE),
    27: (weighted(), marc(X13, SALT), held([X13, SALT], [X13]), [(1, 1500), (2, 1000)]),
    28: (BY_TITLE, marc("245 $aSalt"), held([SALT]), NONE),
    29: (BY_TITLE, marc(SALT), held([TIDES, "490 $aSalt roads"]), NONE),
    30: (
        rule(point("title", part("245", "ba"))),
        marc("245 $aSalt roads :$ba tale"),
        held(["245 $aSalt roads a tale"]),
        ONE,
    ),
    31: (
        BY_TITLE_AND_YEAR,
        marc(year(2019), SALT),
        held([year(2019), SALT], [year(2001), SALT]),
        ONE,
    ),
    32: (
        BY_TITLE_AND_YEAR,
        marc(year(2019), SALT),
        held([year(2019), SALT], *([year(2019), f"245 $aOther {n}"] for n in range(50))),
        ONE,
    ),
    33: (
        rule(ISBN, point("title", part("245", "a"), score=900), threshold=900),
        marc(X13, SALT),
        held([X13], [SALT]),
        [(1, 1000), (2, 900)],
    ),
    34: (BY_ISBN, marc(X13), {99: marc(X13), 100: marc(X13)}, [(100, 1000), (99, 1000)]),
    35: (checked("245", "a"), marc(X13, SALT), held([X13, TIDES]), NONE),
    36: (checked("245", "a"), marc(X13, f"{SALT} /"), held([X13, "245 $asalt roads"]), NONE),
    37: (
        checked("245", "a", norms=LEGACY),
        marc(X13, f"{SALT} /"),
        held([X13, "245 $asalt roads"]),
        ONE,
    ),
    38: (checked("250", "a"), marc(X13), held([X13]), ONE),
    39: (checked("250", "a"), marc(X13, "250 $a2nd ed."), held([X13]), NONE),
    40: (checked("700", "a"), marc(X13, "700 $aAsh", "700 $aBell"), held([X13, "700 $aAsh"]), ONE),
    41: (
        checked("500", "a"),
        marc(X13, "500 $aab", "500 $ac"),
        held([X13, "500 $aa", "500 $abc"]),
        NONE,
    ),
    42: (
        checked("LDR", "", 6, 1),
        marc(X13),
        {1: marc(X13, leader="00000nim a2200000   4500")},
        NONE,
    ),
    43: (
        checked("264", "c", norms=LEGACY, target=part("260", "c", norms=LEGACY)),
        marc(X13, "264 $c[2019]"),
        held([X13, "260 $c2019."]),
        ONE,
    ),
    44: (checked("245", "a", -1), marc(X13, SALT), held([X13, TIDES]), NONE),
    # Koha finds nothing without an index hit. Here a rule of checks reads the records themselves.
    45: (rule(check(part("245", "a")), threshold=0), marc(SALT), held([SALT]), [(1, 0)]),
    47: (
        rule(point("lc-card-number", part("010", "a")), record_type="authority"),
        authority("010 $an2099000001"),
        {7: authority("010 $an2099000001")},
        [(7, 1000)],
    ),
    48: (
        BY_TOPIC,
        authority("150 $aowls"),
        {7: authority("150 $aOwls"), 8: authority("150 $aOwls in art")},
        [(7, 1000)],
    ),
    49: (BY_TOPIC, authority("150 $aMercury"), {7: authority("151 $aMercury")}, NONE),
}


@pytest.mark.parametrize(("matcher", "incoming", "stored", "expected"), CASES.values(), ids=CASES)
def test_case(catalog, matcher, incoming, stored, expected):
    for record_id, record in stored.items():
        catalog.put(record_id, record)
    matches = matcher.get_matches(to_pymarc(incoming), 10)
    assert [(match["record_id"], match["score"]) for match in matches] == expected


@pytest.mark.parametrize("number", [7, 34])
def test_a_tie_goes_to_review(catalog, number):
    matcher, incoming, stored, _ = CASES[number]
    catalog.add(*stored.values())
    assert outcomes(stage(incoming, rule=matcher)) == ["tie"]


def test_case_46_flags_the_second_record_with_one_isbn(catalog):
    batch = stage(marc(X13, SALT), marc(X13, TIDES), rule=BY_ISBN)
    assert outcomes(batch) == ["new", "duplicate"]
