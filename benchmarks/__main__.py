"""Every speed target in one run. docs/performance.md explains the rows."""

import argparse
import gzip
import json
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks import crowds, traffic, zebra
from benchmarks.generating import Multiplier, exported
from benchmarks.installation import DATA, Installation, records_in, require_data, save
from benchmarks.stacks import Cost, Stack, cost, disk_bytes, pymarc_seconds
from records.record import Record
from tests import services
from tests.services import running

THREE_KEYS = {
    "code": "THREE",
    "matchpoints": [
        {"index": "isbn", "score": 1000},
        {"index": "oclc", "score": 1000},
        {"index": "title", "score": 500, "components": [{"tag": "245", "subfields": "a"}]},
    ],
}
REQUESTS = 300
RUNS = 3
BATCH = 10_000


def show(work: str, result: object, target: str = "") -> None:
    print(f"  {work:<46}{result}{f'   (target {target})' if target else ''}", flush=True)


class Timed(NamedTuple):
    cost: Cost
    p: float
    records: int

    def ratio(self) -> float:
        return self.cost.seconds / self.p


def middle(work: str, runs: list[Timed], target: float) -> Timed:
    """Show and return the run with the median ratio."""
    runs = sorted(runs, key=Timed.ratio)
    mid, spread = runs[len(runs) // 2], f"{runs[0].ratio():.2f} to {runs[-1].ratio():.2f}"
    seconds = mid.cost.seconds
    speed = f"{seconds:.1f} s, {mid.records / seconds:,.0f} a second"
    show(work, f"{speed} = {mid.ratio():.2f} P, from {spread}", f"{target:g} P")
    return mid


def run(dovetail: Installation, *arguments: object) -> Cost:
    return cost(dovetail.command(*arguments), dovetail.environment)


def last_batch(dovetail: Installation) -> int:
    return int(json.loads(dovetail("batches", "--json"))[-1]["batch"])


@dataclass
class Bench:
    work: Path
    kept: Path
    records: list[Record]
    zebra_index: float = 0
    zebra_match: float = 0

    def file(self, name: str) -> Path:
        return (self.kept if name.startswith("large") else self.work) / f"{name}.mrc"

    def generate(self) -> None:
        """Make the files that are ten times larger, unless an earlier run has."""
        self.kept.mkdir(parents=True, exist_ok=True)
        for name in ("catalog", "batch"):
            if not (large := self.file(f"large-{name}")).exists():
                copies = Multiplier(self.records).copies(list(records_in(self.file(name))), 10)
                save(copies, large.with_suffix(".part"))
                large.with_suffix(".part").rename(large)

    def timed(self, dovetail: Installation, verb: str, name: str, *more: str) -> Timed:
        return self.against(name, dovetail, verb, self.file(name), *more)

    def against(self, name: str, dovetail: Installation, *arguments: object) -> Timed:
        """P is measured on both sides of the command, because a shared machine's speed drifts."""
        before = pymarc_seconds(self.file(name))
        spent = run(dovetail, *arguments)
        records = BATCH if name == "batch" else len(self.records)
        return Timed(spent, (before + pymarc_seconds(self.file(name))) / 2, records)

    def loading(self, stack: Stack) -> Timed:
        with stack.installation(self.work) as dovetail:
            return self.timed(dovetail, "load", "catalog")

    def usual(self, stack: Stack, dovetail: Installation) -> dict[str, Timed]:
        loads = [self.loading(stack) for _run in range(RUNS - 1)]
        loads.append(self.timed(dovetail, "load", "catalog"))
        load = middle("Load, with keys and words", loads, 1.2 * stack.allowance).cost
        if self.zebra_index:
            show("  against zebraidx", f"{self.zebra_index / load.seconds:.1f} times as fast", "2")
        show("  disk for each record", f"{disk_bytes(dovetail) / len(self.records) / 1000:.1f} kB")

        (self.work / "rule.json").write_text(json.dumps(THREE_KEYS))
        dovetail("rules", "import", self.work / "rule.json")
        staging = ("stage", self.file("batch"), "--rule", "THREE")
        three = median(run(dovetail, *staging).seconds for _run in range(RUNS))
        ratio = f" = {self.zebra_match / three:.1f} times as fast as Z" if self.zebra_match else ""
        show("Stage, ISBN + OCLC + title", f"{three:.1f} s{ratio}", "30")
        runs = [self.timed(dovetail, "stage", "batch", "--rule", "STANDARD") for _ in range(RUNS)]
        staged = {"STANDARD": middle("Stage, STANDARD", runs, 2.5 * stack.allowance)}
        stages, commits, reverts = [], [], []
        for _run in range(RUNS):
            stages.append(self.timed(dovetail, "stage", "batch", "--rule", "OCLC"))
            batch = last_batch(dovetail)
            commits.append(self.against("batch", dovetail, "commit", batch))
            reverts.append(self.against("batch", dovetail, "revert", batch))
        staged["OCLC"] = middle("Stage, OCLC", stages, 0.6 * stack.allowance)
        middle("Commit", commits, 2 * stack.allowance)
        middle("Revert", reverts, 2 * stack.allowance)
        with traffic.serving(dovetail, self.records, batch, BATCH) as site:
            show("95th percentile at 50,000 records", site.rounds(RUNS, REQUESTS // 3))
        self.upkeep(stack)
        self.crowds(stack)
        return staged

    def upkeep(self, stack: Stack) -> None:
        """A complete set that is as it was last time, and an export in which 1% has changed."""
        options = ("--rule", "OCLC", "--collection", "GPO", "--complete")
        with stack.installation(self.work) as fresh:
            fresh("stage", self.file("batch"), *options)
            fresh("commit", last_batch(fresh))
            runs = [self.timed(fresh, "stage", "batch", *options) for _run in range(RUNS)]
            middle("Stage an unchanged complete set", runs, stack.allowance)
        with stack.installation(self.work) as fresh:
            fresh("load", save(exported(self.records, 0), self.file("export")))
            runs = []
            for edition in range(1, RUNS + 1):
                save(exported(self.records, edition), self.file("export"))
                runs.append(self.timed(fresh, "refresh", "export"))
            middle("Refresh, with 1% changed", runs, stack.allowance)

    def crowds(self, stack: Stack) -> None:
        """Ten times the records under one key, by processor time."""
        for name, (few, many) in crowds.shapes(self.records).items():
            show(f"{name}, {len(few):,} and {len(many):,}", "")
            small, large = (crowds.seconds(stack, self.work, each) for each in (few, many))
            for place, before in small.items():
                growth = f"{before:.1f} s, {large[place]:.1f} s = {large[place] / before:.1f} times"
                show(f"  {place}", growth, "15")

    def large(self, dovetail: Installation, usual: dict[str, Timed]) -> None:
        load = run(dovetail, "load", self.file("large-catalog"))
        size = disk_bytes(dovetail) / 10 / len(self.records) / 1000
        show(
            "Load 500,000", f"{load.seconds:.0f} s, {load.megabytes:.0f} MB, {size:.1f} kB a record"
        )
        for rule, small in usual.items():
            runs = [self.timed(dovetail, "stage", "batch", "--rule", rule) for _run in range(RUNS)]
            growth = median(map(Timed.ratio, runs)) / small.ratio()
            show(f"Catalogue ten times larger, {rule}", f"{growth:.2f} times the time", "1.5")
        reviewed = last_batch(dovetail)
        staging = ("stage", self.file("large-batch"), "--rule", "OCLC")
        peak = median(run(dovetail, *staging).megabytes for _run in range(RUNS))
        memory = f"{peak:.0f} MB = {peak / usual['OCLC'].cost.megabytes:.2f} times the memory"
        show("File ten times larger", memory, "1.2, 300 MB")

        command = dovetail.command("commit", last_batch(dovetail))
        with traffic.serving(dovetail, self.records, reviewed, BATCH) as site:
            show("95th percentile at 500,000 records", site.rounds(RUNS, REQUESTS), "200 ms")
            with subprocess.Popen(
                command, env=dovetail.environment, stdout=subprocess.DEVNULL
            ) as job:
                busy = site.rounds(RUNS, REQUESTS // 3, lambda: job.poll() is None)
                show("  while 100,000 records commit", busy, "200 ms")
                crowd = site.visit(lambda _count: job.poll() is None, people=20, pause=3)
                show("  the same, with 20 people", traffic.summary(crowd), "no errors")
            if job.returncode:
                raise SystemExit("The commit failed.")

    def backing_up(self, stack: Stack, dovetail: Installation) -> None:
        archive = self.work / "backup.zip"
        taken = run(dovetail, "backup", archive)
        size = archive.stat().st_size >> 20
        show("Back up", f"{taken.seconds:.0f} s, {taken.megabytes:.0f} MB; {size:,} MB on disk")
        with stack.installation(self.work) as empty:
            restored = run(empty, "restore", archive)
            show("Restore", f"{restored.seconds:.0f} s, {restored.megabytes:.0f} MB")
            show("Verify the restored copy", f"{run(empty, 'verify').seconds:.0f} s")
        archive.unlink()


def stacks(options: argparse.Namespace, servers: ExitStack) -> Iterator[Stack]:
    """Servers whose address is not given are started, and run until `servers` closes."""
    if "sqlite" in options.stacks:
        yield Stack("SQLite")
    if "postgresql" not in options.stacks:
        return
    if not options.postgres and not services.find("initdb"):
        print("PostgreSQL is left out: install its server and Redis's to measure them.")
        return
    durable = partial(services.Postgres, fsync=True)
    postgres = options.postgres or servers.enter_context(running(durable)).url("postgres")
    redis = options.redis or servers.enter_context(running(services.Redis)).url
    yield Stack("PostgreSQL and Redis", postgres, redis)


def main() -> None:
    parser = argparse.ArgumentParser(prog="make bench ARGS=")
    add = parser.add_argument
    add("--data", type=Path, default=DATA)
    add("--quick", action="store_true", help="leave out the rows at 500,000 records")
    add("--only", choices=["crowds", "upkeep"], help="measure one group of rows")
    add("--stacks", nargs="+", choices=["sqlite", "postgresql"], default=["sqlite", "postgresql"])
    add("--postgres", help="an address, in place of a server started for the run")
    add("--redis", help="likewise")
    add("--keep", type=Path, help="a folder in which the generated files stay for the next run")
    options = parser.parse_args()
    require_data(options.data)
    with tempfile.TemporaryDirectory() as folder, ExitStack() as servers:
        bench = Bench(
            Path(folder),
            options.keep or Path(folder),
            list(records_in(options.data / "gpo" / "catalog.mrc.gz")),
        )
        for name in ("catalog", "batch"):
            packed = (options.data / "gpo" / f"{name}.mrc.gz").read_bytes()
            bench.file(name).write_bytes(gzip.decompress(packed))
        if options.only:
            for stack in stacks(options, servers):
                print(stack.name, flush=True)
                getattr(bench, options.only)(stack)
            return
        if zebra.available():
            bench.zebra_index = zebra.index(bench.work / "zebra", bench.file("catalog"))
            bench.zebra_match, share = zebra.match(bench.work / "zebra", bench.file("batch"), 10)
            print(
                f"Zebra: indexing {bench.zebra_index:.0f} s;",
                f"Z {bench.zebra_match:.0f} s, with hits for {share:.0%}",
            )
        else:
            print("Zebra is left out: install Debian's idzebra-2.0 to compare with it.")
        if not options.quick:
            bench.generate()
        usual = {}
        for stack in stacks(options, servers):
            print(stack.name, flush=True)
            with stack.installation(bench.work) as dovetail:
                usual[stack] = bench.usual(stack, dovetail)
        for stack in [] if options.quick else usual:
            print(f"{stack.name}, ten times larger", flush=True)
            with stack.installation(bench.work) as dovetail:
                bench.large(dovetail, usual[stack])
                bench.backing_up(stack, dovetail)


main()
