"""Finding what Koha has deleted, where it keeps no list of that.

If Koha has every number of a run that we know, its nth row from the run's start is the run's last.
So one request clears a whole run, and halving finds the gaps in any other.
"""

from collections.abc import Iterator, Sequence

from ils.koha.client import Koha, Table

LONGEST_RUN = 5000
LISTED = 100


def missing(koha: Koha, table: Table, known: Sequence[int]) -> Iterator[int]:
    """Those of the known numbers, which are in order, that Koha no longer has."""
    for start in range(0, len(known), LONGEST_RUN):
        yield from _missing(koha, table, known[start : start + LONGEST_RUN])


def _missing(koha: Koha, table: Table, run: Sequence[int]) -> Iterator[int]:
    if len(run) <= LISTED:
        present = set(koha.numbers(table, {table.column: {"-in": list(run)}}, len(run)))
        yield from (number for number in run if number not in present)
    elif koha.numbers(table, {table.column: {">=": run[0]}}, 1, number=len(run)) != [run[-1]]:
        middle = len(run) // 2
        yield from _missing(koha, table, run[:middle])
        yield from _missing(koha, table, run[middle:])
