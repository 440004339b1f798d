"""The points that fitting starts from, set from cataloguing practice (model-chosen).

They are DESCRIPTION's. The labelled pairs are English books, so they say little of parts or
language, which stay near the values here.
"""

from matching.comparisons.grade import Grade
from matching.rules.rule import Comparison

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
    Comparison("variant", 0, 0, -300),
    Comparison("contributors", 0, 0, -300),
    Comparison("version", 0, -50, -300),
)

# A title by itself must stay below the review threshold: thin records would match on it alone.
FIXED = {(element, Grade.SAME) for element in ("title-wording", "title", "full-title")}

# Added after fitting. The labelled pairs have hardly any e-books, so a fit would only raise other
# points until it had cancelled this.
GUARDS = (Comparison("electronic", 0, -1000, -1400),)
