"""A report and a proposal as lines for a terminal."""

from __future__ import annotations

from collections.abc import Iterator

from matching.evaluation.proposal import Proposal
from matching.evaluation.report import Figures, Mistake, Report

_HEADINGS = ("Precision", "Recall", "F1", "False", "Missed")


def report_lines(report: Report) -> Iterator[str]:
    at = report.figures
    yield (
        f"{report.rule.code} on {len(report.examples):,} pairs "
        f"({report.same:,} the same, {report.different:,} different)"
    )
    yield f"Precision {_share(at.precision)}, recall {_share(at.recall)}, F1 {_share(at.f1)}"
    yield f"To review: {report.review:,}, of which the same: {report.review_same:,}"
    yield from ("", _row("Threshold", *_HEADINGS))
    for row in report.table:
        yield _figures(f"{row.threshold:,}", row) + ("  ← the rule's" if row == at else "")
    for name, mistakes, count in (
        ("false matches", report.false_matches, at.wrong),
        ("misses", report.misses, at.missed),
    ):
        if mistakes:
            yield from ("", f"Worst {name} ({len(mistakes)} of {count:,})")
        for mistake in mistakes:
            yield from _mistake(mistake)


def proposal_lines(proposal: Proposal) -> Iterator[str]:
    yield from ("", "Suggested points")
    width = max((len(each.what) for each in proposal.changes), default=0)
    for each in proposal.changes:
        yield f"  {each.what:{width}} {each.before:6,} → {each.after:6,}"
    yield from ("", _row("", *_HEADINGS), _figures("Before", proposal.before))
    yield _figures("After", proposal.after) + "  cross-validated"
    yield proposal.advice


def _mistake(mistake: Mistake) -> Iterator[str]:
    verdict = mistake.verdict
    yield ""
    yield f"  {verdict.score:,} points" + (", goes to review" if mistake.reviewed else "")
    for side, named in (("Incoming", mistake.incoming), ("Catalogue", mistake.held)):
        yield f"  {side + ':':10} {named.summary.title[:80]} [{named.control_number}]"
    if not mistake.found:
        yield "    Never compared: the records share no key"
    for hit in verdict.hits:
        yield f"    {hit.worth:+6} same {hit.label} {hit.key}"
    if verdict.agreements:
        agreed = ", ".join(each.label for each in verdict.agreements)
        yield f"    {verdict.agreed_points:+6} same {agreed}"
    for each in verdict.differences:
        values = f": {each.source[:50]} ↔ {each.target[:50]}" if each.source or each.target else ""
        yield f"    {each.points:+6} {each.grade} {each.label}{values}"
    for check in verdict.vetoes:
        yield f"    Vetoed by {check.label}: {check.source} ↔ {check.target}"


def _figures(name: str, at: Figures) -> str:
    shares = map(_share, (at.precision, at.recall, at.f1))
    return _row(name, *shares, f"{at.wrong:,}", f"{at.missed:,}")


def _row(*cells: str) -> str:
    return " ".join(f"{cell:>9}" for cell in cells)


def _share(value: float | None) -> str:
    return "–" if value is None else f"{value:.4f}"
