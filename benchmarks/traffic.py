"""People using a real server on this computer: searching, looking up and reviewing."""

import http.client
import random
import re
import socket
import subprocess
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from statistics import median
from urllib.parse import urlencode

from benchmarks.installation import Installation
from records import identifiers
from records.record import Record

_SESSION = """
from django.contrib.auth.models import User
from django.test import Client
client = Client()
user = User.objects.filter(username="bench").first() or User.objects.create_superuser("bench")
client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
print(client.cookies["sessionid"].value)
"""
_CSRF = "b" * 32
# No run sends more than this many requests for one person, or goes on for longer.
MOST_REQUESTS = 3000
LONGEST_RUN = 900


@dataclass
class Timings:
    seconds: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    errors: list[str] = field(default_factory=list)

    def slow(self, kind: str) -> float:
        """The 95th percentile, in milliseconds."""
        times = sorted(self.seconds[kind])
        return 1000 * times[int(len(times) * 0.95)]


def summary(*rounds: Timings) -> str:
    """For each kind of request, the median of the rounds' percentiles."""
    parts = [
        f"{kind} {median(each.slow(kind) for each in rounds if kind in each.seconds):.0f} ms"
        for kind in sorted({kind for each in rounds for kind in each.seconds})
    ]
    count = sum(len(times) for each in rounds for times in each.seconds.values())
    errors = [error for each in rounds for error in each.errors]
    return f"{', '.join(parts)}; {count:,} requests, {len(errors)} errors {errors[:3] or ''}"


@dataclass(frozen=True)
class Site:
    port: int
    session: str
    records: Sequence[Record]
    batch: int
    batch_size: int

    def rounds(self, count: int, requests: int, going_on: Callable[[], bool] = lambda: True) -> str:
        """One person's visits. Each asks for other things, so that none finds its pages cached."""

        def more(made: int) -> bool:
            return made < requests and going_on()

        return summary(*(self.visit(more, seed=f"{n}/{requests}") for n in range(count)))

    def visit(
        self, going_on: Callable[[int], bool], people: int = 1, pause: float = 0, seed: str = ""
    ) -> Timings:
        """Each person makes requests, `pause` seconds apart on average, while `going_on(count)`."""
        timings, end = Timings(), time.monotonic() + LONGEST_RUN

        def person(number: int) -> None:
            chance = random.Random(f"{seed}/{number}/{people}/{pause}")
            for count in range(MOST_REQUESTS):
                if not going_on(count) or time.monotonic() > end:
                    return
                self._send(*self._request(chance, deciding=people > 1), timings)
                time.sleep(chance.uniform(0, 2 * pause))

        with ThreadPoolExecutor(people) as pool:
            list(pool.map(person, range(people)))
        return timings

    def _request(self, chance: random.Random, *, deciding: bool) -> tuple[str, str]:
        record = chance.choice(self.records)
        batch, position = f"/imports/batch/{self.batch}/", chance.randint(1, self.batch_size)
        kind = chance.choice(
            ["search", "search", "lookup", "review", "decide" if deciding else "review"]
        )
        if kind == "search":
            return kind, f"/catalog/catalogrecord/?{urlencode(_query(chance, record))}"
        if kind == "lookup":
            number = next(filter(None, map(identifiers.oclc, record.values("035", "a"))), "1")
            return kind, f"/api/lookup?oclc={number}&isbn=9780060404536"
        if kind == "decide":
            return kind, f"{batch}records/{position}/decide/"
        filters = ["", "?outcome=review", "?show=losing", f"?page={chance.randint(1, 100)}"]
        return kind, batch + chance.choice([f"records/{position}/"] * 4 + filters)

    def _send(self, kind: str, path: str, timings: Timings) -> None:
        headers = {"Cookie": f"sessionid={self.session}; csrftoken={_CSRF}"}
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        start = time.perf_counter()
        try:
            if kind == "decide":
                headers |= {
                    "X-CSRFToken": _CSRF,
                    "Content-Type": "application/x-www-form-urlencoded",
                }
                connection.request("POST", path, "action=ignore", headers)
            else:
                connection.request("GET", path, headers=headers)
            response = connection.getresponse()
            response.read()
            if response.status != (302 if kind == "decide" else 200):
                timings.errors.append(f"{response.status} {path}")
        except OSError as error:
            timings.errors.append(f"{error} {path}")
        finally:
            connection.close()
        timings.seconds[kind].append(time.perf_counter() - start)


def _query(chance: random.Random, record: Record) -> dict[str, str]:
    """A query that finds this record, with its words as common or rare as they happen to be."""

    def words(tag: str, codes: str) -> list[str]:
        return re.findall(r"[A-Za-z]{4,}", record.first(tag, codes)) or ["report"]

    title, year = words("245", "a"), record.control("008")[7:11]
    author = (words("100", "a") if record.texts("100") else words("110", "ab"))[-1]
    query = chance.choice(
        [
            chance.choice(title),
            " ".join(title[:3]),
            f'ti="{" ".join(re.findall(r"[A-Za-z]+", record.first("245", "a"))[:3]) or "report"}"',
            f"ti={title[0]} and au={author}",
            f"su={words('650', 'a')[0]} and year >= {year if year.isdigit() else 2000}",
            f"ti={title[-1][:5]}*",
        ]
    )
    return {"q": query, "sort": chance.choice(["relevance"] * 3 + ["title", "-year"])}


@contextmanager
def serving(
    dovetail: Installation, records: Sequence[Record], batch: int, size: int
) -> Iterator[Site]:
    session = dovetail("shell", "-v0", "-c", _SESSION).strip()
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = dovetail.command("serve", "--port", port)
    with subprocess.Popen(command, env=dovetail.environment, stdout=subprocess.PIPE) as server:
        try:
            assert server.stdout is not None
            server.stdout.readline()
            site = Site(port, session, records, batch, size)
            site.visit(lambda count: count < 20, pause=0.1)
            yield site
        finally:
            server.terminate()
