"""A report and a proposal as lines for a terminal."""

from collections.abc import Iterator

from matching.evaluation.mistakes import Mistake
from matching.evaluation.proposal import Proposal
from matching.evaluation.rates import Rate
from matching.evaluation.report import Figures, Report

_RATES = ("Wrong", "Missed", "Review: same", "Review: different", "Found")
_HEADINGS = ("Precision", "Recall", "F1", "False", "Short")


def report_lines(report: Report) -> Iterator[str]:
    at = report.figures
    yield (
        f"{report.code} on {report.pairs:,} pairs "
        f"({report.same:,} the same, {report.different:,} different)"
    )
    yield from ("", *_rate_table(report), "")
    yield "Wrong: different pairs matched surely. Missed: same pairs called new."
    yield "Found: same pairs matched surely."
    for name, mistakes, reviewed, count in (
        ("Wrong sure matches", report.false_matches, False, report.rates.wrong.count),
        ("Missed", report.misses, False, report.rates.missed.count),
        ("False matches held for review", report.false_matches, True, report.false_in_review),
        ("Short of the threshold, but reviewed", report.misses, True, report.short_in_review),
    ):
        if shown := [each for each in mistakes if each.reviewed == reviewed]:
            yield from ("", f"{name} ({len(shown)} of {count:,})")
        for mistake in shown:
            yield from _mistake(mistake)
    yield from ("", "By points alone, whether sure or not")
    yield f"Precision {_share(at.precision)}, recall {_share(at.recall)}, F1 {_share(at.f1)}"
    yield from ("", _row("Threshold", *_HEADINGS))
    for row in report.table:
        yield _figures(f"{row.threshold:,}", row) + ("  ← the rule's" if row == at else "")


def proposal_lines(proposal: Proposal) -> Iterator[str]:
    yield from ("", "Suggested points")
    width = max((len(each.what) for each in proposal.changes), default=0)
    for each in proposal.changes:
        yield f"  {each.what:{width}} {each.before:6,} → {each.after:6,}"
    yield from ("", _row("", *_HEADINGS), _figures("Before", proposal.before))
    yield _figures("After", proposal.after) + "  cross-validated"
    yield proposal.advice


def _rate_table(report: Report) -> Iterator[str]:
    rows: list[tuple[str, ...]] = [("", *_RATES)]
    rows += [(name, *map(_rate, rates.columns)) for name, rates in report.rate_rows]
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    for name, *cells in rows:
        yield "  ".join([name.ljust(first), *map(str.rjust, cells, widths, strict=False)])


def _rate(rate: Rate) -> str:
    return f"{rate.count:,}/{rate.of:,} {rate.percent:>5}" if rate.of else rate.percent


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
    if verdict.unidentified:
        yield "    Too little to identify it"
    for check in verdict.vetoes:
        yield f"    Vetoed by {check.label}: {check.source} ↔ {check.target}"


def _figures(name: str, at: Figures) -> str:
    shares = map(_share, (at.precision, at.recall, at.f1))
    return _row(name, *shares, f"{at.wrong:,}", f"{at.missed:,}")


def _row(*cells: str) -> str:
    return " ".join(f"{cell:>9}" for cell in cells)


def _share(value: float | None) -> str:
    return "–" if value is None else f"{value:.4f}"
