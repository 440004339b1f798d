"""What sort of thing it is: its carrier, its material and how it is issued."""

from matching.comparisons.grade import CLOSE, DIFFERENT, MISSING, SAME, Grade, by_equality, per_pair
from records.description import physical, standard_numbers
from records.description.carrier import COULD_BE, ELECTRONIC, ONLINE, PRINT
from records.description.description import Description
from records.description.materials import Material
from records.links import share_a_link


@per_pair
def carrier(a: Description, b: Description) -> Grade:
    """Close means that only one says, and it is not print; or that one contradicts itself."""
    one, other = physical.carriers(a), physical.carriers(b)
    if not (one and other) and (_cites(a, b) or _cites(b, a)):
        return DIFFERENT
    if one == other:
        return SAME if one else MISSING
    if not one or not other:
        recordings = {Material.SOUND, Material.VIDEO}.intersection(a.materials, b.materials)
        said = one or other
        return MISSING if said == {PRINT} or (recordings and ONLINE not in said) else CLOSE
    for rough, exact in ((one, other), (other, one)):
        if len(rough) == 1 and exact <= set(COULD_BE.get(min(rough), ())):
            return SAME
    if one - {PRINT} == other - {PRINT}:
        return CLOSE
    if one | other == {PRINT, ONLINE} and not physical.is_printed(a if PRINT in one else b):
        # An older record of a scan describes the original, and adds only the link.
        return CLOSE if share_a_link(a.described, b.described) else DIFFERENT
    return DIFFERENT


def _cites(one: Description, other: Description) -> bool:
    return not standard_numbers.of_other_formats(one).isdisjoint(standard_numbers.own(other))


def electronic(a: Description, b: Description) -> Grade:
    kinds = (ELECTRONIC, *COULD_BE[ELECTRONIC])
    one, other = (not physical.carriers(each).isdisjoint(kinds) for each in (a, b))
    if not physical.carriers(a) or not physical.carriers(b):
        return CLOSE if one or other else MISSING
    return SAME if one == other else DIFFERENT


def material(a: Description, b: Description) -> Grade:
    """Older rules coded anything electronic as a computer file, and an atlas as text."""
    grade, both = by_equality(a.material, b.material), {a.material, b.material}
    vague = "computer file" in both or both in ({"text", "map"}, {"text", "image"})
    return CLOSE if grade is DIFFERENT and vague else grade


def issuance(a: Description, b: Description) -> Grade:
    grade = by_equality(a.issuance, b.issuance)
    return CLOSE if grade is DIFFERENT and "integrating" in (a.issuance, b.issuance) else grade
