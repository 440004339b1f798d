"""What keeps a candidate from being sure, as a code by which records can be grouped."""

from matching.engine.evidence import Graded, Verdict

UNIDENTIFIED = "unidentified"


def deciding_difference(verdict: Verdict) -> Graded | None:
    """The comparison that the verdict's sentence blames, if it blames one."""
    if verdict.holds and verdict.identity is not None:
        return verdict.holds[0]
    if verdict.unidentified:
        return None
    return next((each for each in verdict.differences if each.holds or each.points < 0), None)


def doubt_in(verdict: Verdict | None) -> str:
    """A comparison's element, `UNIDENTIFIED`, or nothing where the points merely fall short."""
    if verdict is None:
        return ""
    if difference := deciding_difference(verdict):
        return difference.element
    return UNIDENTIFIED if verdict.unidentified else ""
