"""Every safeguard's case through every policy. Both come from their registries."""

import pkgutil
from importlib import import_module

import pytest

from feeds.collections.withdrawing import without_member
from imports.shipped_overlay_sets import KEEP_LOCAL_WORK as RULES
from records.merging import policies
from records.merging.claims import Claims, claims_after
from records.merging.engine import POLICIES
from records.merging.policies.collection import first_version, three_way
from records.merging.policies.duplicates import combine
from records.merging.policies.library_system import reconcile
from records.merging.policies.overlay import keep_description, overlay
from records.merging.safeguards.registry import SAFEGUARDS, Safeguard
from tests.builders import book

for module in pkgutil.iter_modules(policies.__path__):
    import_module(f"{policies.__name__}.{module.name}")


def update(base, ours, theirs):
    claims = claims_after(Claims(), None, base, base, adopting=True)
    return three_way(base, theirs, ours, claims, RULES).record


# Each merges `theirs` into `ours`. For duplicates ours is the record that is removed, and for the
# library system it is the system's.
MERGES = {
    "Overlay": lambda base, ours, theirs: overlay(ours, theirs, RULES),
    "KeepDescription": lambda base, ours, theirs: keep_description(ours, theirs, RULES),
    "CollectionJoin": lambda base, ours, theirs: first_version(
        ours, theirs, RULES, Claims(), keep=False
    ),
    "CollectionUpdate": update,
    "CollectionWithdrawal": lambda base, ours, theirs: without_member(
        ours, theirs, Claims(), number=True
    ),
    "Duplicates": lambda base, ours, theirs: combine(theirs, [ours], RULES).record,
    "LibrarySystemChange": lambda base, ours, theirs: reconcile(base, theirs, ours, None).record,
}


def has(tag, code, *values):
    return lambda record: set(values) <= set(record.values(tag, code))


def tied(code, *together):
    """Whether the fields with these $a, and no others, share a number in this subfield."""

    def check(record):
        groups = {}
        for field in record.fields:
            for link in field.values(code):
                groups.setdefault(link.rpartition("-")[2], []).extend(field.values("a"))
        return sorted(together) in map(sorted, groups.values())

    return check


LINK, PROXY = "https://a.example/1", "https://proxy.example/login?url="
# The base, ours, theirs, and what must hold of the result.
CASES = {
    Safeguard.NUMBERS: [
        (*["024 1#$a036000291452"] * 2, "024 1#$a012345678905", has("024", "a", "036000291452")),
        (*["035 $a(A)1"] * 2, "035 $a(B)2", has("035", "a", "(A)1")),
    ],
    Safeguard.LINKS: [
        (
            f"856 $u{LINK}",
            f"856 $u{PROXY}{LINK}$zCampus users only",
            f"856 $u{LINK}$zFrom 1997",
            has("856", "uz", PROXY + LINK, "Campus users only"),
        )
    ],
    Safeguard.AUTHORITY_LINKS: [
        ("650 $aOwls", "650 $aOwls$94", "650 $aOwls.", has("650", "9", "4"))
    ],
    Safeguard.SCRIPTS: [
        (
            *["260 $6880-01$aMoskva; 880 $6260-01$aМосква"] * 2,
            "260 $aMoskva",
            has("880", "a", "Москва"),
        )
    ],
    Safeguard.COPY_DATA: [
        ("", "500 $aTorn$5XxU; 852 $bMain", "500 $aIndex", has("500", "a", "Torn")),
        ("", "773 $w(OurLib)4402", "500 $aIndex", has("773", "w", "(OurLib)4402")),
    ],
    Safeguard.FIELD_LINKS: [
        (
            "",
            r"084 $81\p$a550; 883 $81\p$amachine",
            r"650 $81\p$aMoor; 883 $81\p$aperson",
            tied("8", "550", "machine"),
        ),
        (
            "",
            "590 $6880-01$aDar; 880 $6590-01$aДар",
            "246 $6880-01$aSol; 880 $6246-01$aСоль",
            tied("6", "Dar", "Дар"),
        ),
    ],
    Safeguard.ITEMS: [(*["952 $pB1"] * 2, "500 $aIndex; 952 $pB2", has("952", "p", "B1"))],
}


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("safeguard", Safeguard, ids=lambda each: each.name)
def test_a_safeguard_holds_unless_the_policy_says_why_not(safeguard, policy):
    assert CASES[safeguard]
    if safeguard in POLICIES[policy].skips:
        assert POLICIES[policy].skips[safeguard].strip()
        return
    for *sides, holds in CASES[safeguard]:
        result = MERGES[policy](*(book(*filter(None, side.split("; "))) for side in sides))
        assert holds(result), result


def test_every_safeguard_has_its_step():
    assert {step.name for step in SAFEGUARDS} == set(Safeguard)
