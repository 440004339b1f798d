"""STANDARD's points and contradictions, set from cataloguing practice (model-chosen).

A full description that agrees earns about 2,000 points, and a title with a name or a year about
900. A contradiction always keeps a match from being sure; its points only decide whether a person
is asked. Where records of one publication often differ it costs little, so they still reach review.
"""

from matching.comparisons.grade import Grade
from matching.rules.rule import Comparison, Matchpoint
from records.description.materials import Material

# Numbers that name one record outweigh any one difference. An ISBN, ISSN or LCCN is often carried
# over to another version, and two labels may use one publisher's number.
IDENTIFIERS = (
    Matchpoint("oclc", 3000),
    Matchpoint("oclc", 3000, keys_from="oclc-cancelled"),
    Matchpoint("oclc-cancelled", 3000, keys_from="oclc"),
    Matchpoint("qualified-control-number", 1500),
    # An overlay moves the other source's 001 to 035.
    Matchpoint("other-control-number", 1500, keys_from="qualified-control-number"),
    Matchpoint("ppn", 3000),
    Matchpoint("ppn", 3000, keys_from="ppn-cancelled"),
    Matchpoint("ppn-cancelled", 3000, keys_from="ppn"),
    Matchpoint("isbn", 1000),
    Matchpoint("issn", 1000),
    Matchpoint("lccn", 1000),
    Matchpoint("product-number", 1000),
    Matchpoint("identifier-publisher-for-music", 200),
)

_GRADES = {grade.value[0]: grade for grade in Grade}


def _row(
    element: str, *points: int, hold: str = "d", excused: str = "", of: str = ""
) -> Comparison:
    """Grades are given by their first letters."""
    same, close, different = points
    holding, excusing = (frozenset(map(_GRADES.__getitem__, each)) for each in (hold, excused))
    materials = frozenset(map(Material, of.split()))
    return Comparison(element, same, close, different, 0, holding, excusing, materials)


COMPARISONS = (
    _row("title", 450, 300, -1200, excused="d"),
    _row("full-title", 200, 150, -700, excused="d"),
    _row("title-numbers", 0, -300, -1200, hold="cd", excused="cd"),
    _row("part", 0, -300, -3000, hold="cd", excused="c"),
    _row("variant", 0, 0, -600, excused="d"),
    _row("author", 300, 150, -600, excused="d"),
    _row("contributors", 0, 0, -300, excused="d", of="book score sound"),
    _row("meeting", 0, 0, -1200),
    _row("date", 300, 100, -500),
    _row("edition", 50, 0, -3000),
    _row("publisher", 200, 100, -400, excused="d"),
    _row("place", 50, 0, -200, excused="d"),
    _row("extent", 300, 100, -500),
    _row("volumes", 0, 0, -400, excused="d"),
    _row("series", 100, 100, 0, hold=""),
    _row("series-number", 150, 0, -1200, excused="d"),
    _row("version", 0, -50, -200, excused="cd"),
    _row("language", 0, 0, -900, of="book serial article"),
    _row("language", 0, -100, -900, hold="cd", of="video"),
    _row("country", 0, 0, -200, excused="d", of="video"),
    _row("link", 0, 0, -200, excused="d", of="sound video other"),
    _row("material", 0, -100, -3000),
    _row("issuance", 0, -100, -700, excused="cd"),
    _row("carrier", 0, -500, -3500, hold="cd", excused="c"),
    # Nobody knows what unread text means, so it costs just enough to rank a candidate second.
    _row("part-wording", 0, -10, -20, hold="cd", excused="c"),
    _row("edition-wording", 0, -10, -20, hold="cd", excused="c"),
    _row("extent-wording", 0, -10, -20, hold="cd", excused="cd"),
    _row("thesis", 0, -10, -20, hold="cd", excused="cd"),
    _row("reproduction", 0, -10, -20, hold="cd", excused="cd"),
    _row("span", 0, 0, -20, excused="d"),
    _row("title-addition", 0, -10, -10, hold="cd", excused="cd"),
    _row("statement-addition", 0, -10, -10, hold="cd", excused="cd"),
    _row("presentation", 0, -100, -3000, of="score"),
    _row("work-number", 100, -200, -1500, hold="cd", of="score sound"),
    _row("key", 0, 0, -1500, of="score sound"),
    _row("instruments", 0, 0, -700, of="score"),
    _row("voice", 0, 0, -1500, of="score"),
    _row("performers", 200, -100, -900, hold="cd", excused="c", of="sound"),
    _row("performers", 100, 0, -900, of="video"),
    _row("discs", 100, 0, -700, of="sound video"),
    _row("running-time", 100, 0, -700, of="sound video"),
    _row("scale", 100, 0, -3000, of="map"),
    _row("coordinates", 0, -100, -3000, of="map"),
    _row("map-series", 0, -700, -1200, hold="cd", excused="c", of="map"),
    _row("date", 0, -300, -500, hold="cd", of="map"),
    _row("run", 300, 0, -900, excused="cd", of="serial"),
    _row("title", 0, -200, -200, hold="c", excused="cd", of="serial map"),
    _row("host", 200, 200, -900, of="article"),
    _row("host-pages", 200, 100, -1200, of="article"),
)
NUMBER_COMPARISONS = (
    _row("oclc-number", 0, 0, -200),
    _row("identifier", 0, -200, -700, hold="cd"),
    _row("product-number", 0, -200, -700, hold="cd"),
    _row("publisher-number", 200, 0, -900),
    _row("document-number", 300, -300, -700, hold="cd", excused="cd"),
)
