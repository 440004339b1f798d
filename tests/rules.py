"""Rules for tests, in few words."""

from matching.models import Matcher


def part(tag, subfields="", offset=0, length=0, norms=()):
    return {"tag": tag, "subfields": subfields, "offset": offset, "length": length, "norms": norms}


def point(index, *components, score=1000):
    return {"index": index, "score": score, "components": components}


def check(source, target=None, **options):
    return {
        "source_matchpoint": {"components": [source]},
        "target_matchpoint": {"components": [target or source]},
        **options,
    }


def rule(*parts, threshold=1000, code="TEST", **more):
    """An unsaved Matcher from any mix of points and checks."""
    return Matcher.from_dump(
        {
            "code": code,
            "threshold": threshold,
            "matchpoints": [each for each in parts if "index" in each],
            "matchchecks": [each for each in parts if "source_matchpoint" in each],
            **more,
        }
    )


def weighted(author=100):
    return rule(
        point("isbn", part("020", "a")),
        point("issn", part("022", "a")),
        point("title", part("245", "a"), score=500),
        point("author", part("100", "a"), score=author),
    )
