"""The points that fitting starts from, set from cataloguing practice (model-chosen).

The labelled pairs are English books, so they say nothing of scale or form of score, and little of
parts or language. Those keep, or stay near, the values here.
"""

from typing import Any

from matching.comparing.grade import Grade
from matching.rule import Comparison, Matchpoint

STARTING_POINTS = (
    Comparison("title-wording", 200, 100, -700),
    Comparison("title", 350, 250, -300),
    Comparison("full-title", 220, 150, -350),
    Comparison("date", 250, -100, -550),
    Comparison("extent", 300, 50, -400),
    Comparison("title-numbers", 0, -50, -700),
    Comparison("part", 0, -250, -1600),
    Comparison("author", 200, 120, -200),
    Comparison("publisher", 150, 30, -250),
    Comparison("edition", 50, -100, -700),
    Comparison("series-number", 150, -50, -600),
    Comparison("volumes", 0, -100, -350),
    Comparison("place", 50, -50, -150),
    Comparison("preliminaries", 100, -50, -200),
    Comparison("size", 30, -20, -150),
    Comparison("responsibility", 0, -20, -150),
    Comparison("series", 30, 0, -100),
    Comparison("language", 0, 0, -300),
    Comparison("material", 0, -100, -1500),
    Comparison("issuance", 0, -100, -600),
    Comparison("scale", 100, 0, -1600),
    Comparison("presentation", 0, 0, -1600),
)

# A title by itself must stay below the review threshold: thin records would match on it alone.
FIXED = {(element, Grade.SAME) for element in ("title-wording", "title", "full-title")}

# Added after fitting. The labelled pairs have hardly any rival editions of one year, or e-books, so
# a fit would only raise other points until it had cancelled these.
GUARDS = (
    Comparison("version", 0, -900, -900),
    Comparison("electronic", 0, -1000, -1400),
)

# STANDARD is DESCRIPTION with identifiers. Numbers that name one record match by themselves; an
# ISBN, ISSN or LCCN is often carried over to another version, so a difference can outweigh it.
IDENTIFIERS = (
    Matchpoint("oclc", 3000),
    Matchpoint("oclc", 3000, keys_from="oclc-cancelled"),
    Matchpoint("oclc-cancelled", 3000, keys_from="oclc"),
    Matchpoint("qualified-control-number", 1500),
    Matchpoint("ppn", 3000),
    Matchpoint("isbn", 1000),
    Matchpoint("issn", 1000),
    Matchpoint("lccn", 1000),
)
# The labelled pairs count a microform or a later printing as the same book. An overlay must not,
# so for STANDARD these replace the fitted points. Grades under "hold" always go to a person.
STRICTER: dict[str, dict[str, Any]] = {
    "title": {"different": -1500, "hold": ["different"]},
    "full-title": {"different": -500, "hold": ["different"]},
    "date": {"different": -900, "hold": ["different"]},
    "extent": {"different": -1000},
    # Publisher, author and extent already cost more here, and a doubt should reach a person.
    "version": {"close": -550, "different": -550},
    "title-numbers": {"different": -1500, "hold": ["different"]},
    "part": {"close": -500, "different": -3000, "hold": ["close", "different"]},
    "author": {"different": -900},
    "publisher": {"different": -500},
    "edition": {"different": -3000, "hold": ["different"]},
    "series-number": {"different": -1500},
    "volumes": {"different": -600, "hold": ["different"]},
    "language": {"different": -1200},
    "material": {"different": -3000, "hold": ["different"]},
    "issuance": {"different": -1200},
    "scale": {"different": -3000, "hold": ["different"]},
    "presentation": {"different": -3000, "hold": ["different"]},
    "electronic": {
        "element": "carrier",
        "close": -900,
        "different": -4000,
        "hold": ["close", "different"],
    },
}
MORE_COMPARISONS = (
    Comparison("identifier", 0, -200, -1000, hold=frozenset({Grade.CLOSE, Grade.DIFFERENT})),
    Comparison("document-number", 400, -300, -900, hold=frozenset({Grade.DIFFERENT})),
)
