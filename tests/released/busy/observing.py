"""What the busy library yields, through commands, the REST API and the site alone.

One process takes every step, and each has a name. A step that changes the library gives its counts
and what came and went: records as MarcEdit text, collections' titles, and what waits to go back.
"""

import json
import tempfile
from collections import Counter
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from io import BytesIO, StringIO, TextIOWrapper
from pathlib import Path

from django.contrib.auth import get_user_model
from django.core.management import call_command
from django.test import Client
from django.urls import reverse

from records.text import to_text
from tests.released.busy.batches import Stored
from tests.released.busy.books import ebook, sold
from tests.released.observing import succeed

FOLDER = Path(__file__).resolve().parent

# No sentences, which a later version may word differently, and no times.
_BATCH = "id kind state person profile collection records counts left"
_REPORTED = (
    "position control_number title outcome matches deleted lost_tags removed replaced left_out "
    "decision status"
)
_ROW = "target_id record_id repeats decided_by"
_FORECAST = "added replaced unchanged ignored waiting kept removed unlinked"
_PARTS = ("new", "changed", "new-items", "updated-items", "merges", "removed-items", "removed")

_WAITING = [batch for batch in Stored if batch >= Stored.CONFLICTS]
_WITHOUT_ROWS = (Stored.CLEANED, Stored.DISCARDED, Stored.DUPLICATES)
_DECISIONS = (
    (Stored.CONFLICTS, "k113", "replace"),
    (Stored.CONFLICTS, "k114", "remove"),
    (Stored.CONFLICTS, "k115", "add"),
    (Stored.VENDOR, "v21", "keep"),
)
# Oldest first. BEFORE_NAMED_UNDO is left out, because release 0.4.1 wrongly refuses to undo it.
_IMPORTED = (
    *(Stored.LOAD, Stored.JANUARY, Stored.FEBRUARY, Stored.TITLE_LIST, Stored.IMPORTED_AGAIN),
    *(Stored.ONE_RECORD_UNDONE, Stored.CLEANED, Stored.DUPLICATES, Stored.REFRESH),
)


def observe(dovetail):
    """Each step's result by its name, in order. It changes the database."""
    succeed(dovetail, "batches")  # `shell` does not upgrade the database
    script = f"from {__name__} import walk; import json; print(json.dumps(walk()))"
    return json.loads(succeed(dovetail, "shell", "--verbosity", 0, "-c", script))


def walk():
    library = Library()
    _look(library)
    _import_what_waits(library)
    later = _use_the_profiles(library)
    _download(library, "after the imports")
    _undo_everything(library, later)
    return library.seen


def command(*args):
    out = TextIOWrapper(BytesIO(), encoding="utf-8", write_through=True)
    with redirect_stdout(out), redirect_stderr(StringIO()):
        call_command(*(str(int(each)) if isinstance(each, int) else each for each in args))
    return out.buffer.getvalue().decode()


def answer(*args):
    return json.loads(command(*args, "--json"))


def report(batch):
    return [json.loads(line) for line in command("report", batch).splitlines()]


def only(keys, found):
    return {key: found[key] for key in keys.split()}


def marc_text(text):
    """A line for each record."""
    records = text.replace("\r\n", "\n").strip().split("\n\n")
    return [" ".join(record.splitlines()) for record in records if record]


class Library:
    def __init__(self):
        self.seen, self._contents = {}, Counter()
        self.client = Client(headers={"host": "localhost"})
        user = get_user_model().objects.create_superuser("observer")
        self.client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")

    def api(self, route, put=None):
        address = f"/api/v1/{route}"
        if put:
            response = self.client.put(address, put, content_type="application/json")
        else:
            response = self.client.get(address)
        assert response.status_code == 200, (address, response.content)
        return response.json()

    def listed(self, route):
        return self.api(f"{route}?limit=1000")["items"]

    @contextmanager
    def step(self, name):
        assert name not in self.seen
        try:
            yield self.seen.setdefault(name, {})
        except Exception as error:
            error.add_note(f"In the step “{name}”")
            raise

    @contextmanager
    def change(self, name):
        with self.step(name) as seen:
            yield seen
            before, self._contents = self._contents, Counter(self._read_contents())
            seen["went"] = sorted((before - self._contents).elements())
            seen["came"] = sorted((self._contents - before).elements())
            seen["verified"] = answer("verify")

    def _read_contents(self):
        yield from marc_text(command("export", "--to", "mrk"))
        for collection in self.listed("collections"):
            for title in self.listed(f"collections/{collection['id']}/titles"):
                how = "added" if title["brought"] else "adopted"
                yield f"{collection['name']}: {title['key']} {how} record {title['record_id']}"
        for share in self.api("waiting")["shares"]:
            yield "Waiting: {part}, {records} records, {items} items".format_map(share)


def _look(library):
    with library.change("the catalogue as stored"):
        pass
    with library.step("the library system") as seen:
        seen["system"] = only("system numbered twice", answer("system"))
        seen["connection"] = only("kind url client_id sync_minutes", library.api("connection"))
        seen["waiting"] = only("total put_back awaiting_number", library.api("waiting"))
        keys = "id part batch_id total unconfirmed person loaded_by"
        seen["downloads"] = [only(keys, each) for each in library.listed("downloads")]
    with library.step("the feed") as seen:
        [feed] = answer("feeds", "list")
        seen.update(only("name collection place waiting_batches failed_files queued_files", feed))
        seen["settings"] = library.api(f"feeds/{feed['id']}")["settings"]
        files = library.listed(f"feeds/{feed['id']}/files")
        seen["files"] = [only("name role state batch_id", each) for each in files]
    for batch in Stored:
        with library.step(f"look at {batch}") as seen:
            seen.update(_described(library, batch))
    with library.step("the pages") as seen:
        seen["not shown"] = [
            page for page in _pages() if library.client.get(page).status_code != 200
        ]
    _download(library, "as stored")


def _described(library, batch):
    found = library.api(f"batches/{batch:d}")
    seen = only(_BATCH, found)
    seen["exported"] = _numbers(command("export", "--batch", batch, "--to", "mrk"))
    if batch is Stored.DUPLICATES:
        seen["groups"] = report(batch)
        seen["merged"] = command("report", batch, "--format", "csv").splitlines()[1:]
    elif batch is not Stored.CONFLICTS:
        seen["file_name"] = found["file_name"]
    if batch not in _WITHOUT_ROWS:
        seen["report"] = [only(_REPORTED, row) for row in report(batch)]
    if batch in _WAITING:
        for row in seen["report"]:
            row.update(only(_ROW, library.api(f"batches/{batch:d}/records/{row['position']}")))
        reasons = library.api(f"batches/{batch:d}/reasons")
        seen["reasons"] = sorted([each["code"], each["records"], each["left"]] for each in reasons)
        seen["forecast"] = only(_FORECAST, library.api(f"batches/{batch:d}/forecast"))
    return seen


def _numbers(text):
    return [line.removeprefix("=001  ") for line in text.splitlines() if line.startswith("=001")]


def _pages():
    yield from (reverse("admin:index"), reverse("admin:imports_batch_changelist"))
    for batch in Stored:
        yield reverse("admin:imports_batch_change", args=[batch.value])
    for batch in (Stored.CONFLICTS, Stored.MARCH, Stored.VENDOR):
        for row in report(batch):
            yield reverse("admin:imports_batch_record", args=[batch.value, row["position"]])


def _download(library, when):
    with library.step(f"download the results {when}") as seen:
        for part in _PARTS:
            text = command("results", "--part", part, "--to", "mrk")
            seen[part] = marc_text(text) if text.startswith("=") else text.splitlines()


def _import(library, batch, name):
    with library.change(f"import {name}") as seen:
        seen["counts"] = answer("commit", batch)
        if batch is not Stored.DUPLICATES:
            seen["statuses"] = [row["status"] for row in report(batch)]


def _import_what_waits(library):
    for batch, number, action in _DECISIONS:
        with library.step(f"decide on {number} in {batch}") as seen:
            [position] = [r["position"] for r in report(batch) if r["control_number"] == number]
            route = f"batches/{batch:d}/records/{position}/decision"
            seen.update(only("decision target_id", library.api(route, put={"action": action})))
    for batch in (Stored.DUPLICATES, Stored.UNDONE, *_WAITING):
        _import(library, batch, str(batch))


def _use_the_profiles(library):
    """Lantern's file is right only if what the vendor last sent has been kept."""
    files = {
        "Lantern": [ebook(35), ebook(36, "650 #0$aShipping.", path="read")],
        "Mole": [sold(60)],
    }
    later = {}
    for profile, records in files.items():
        name = f"a new file with the profile {profile}"
        with library.step(f"stage {name}") as seen, tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "april.mrk")
            path.write_text("\n".join(map(to_text, records)), encoding="utf-8")
            batch = answer("stage", str(path), "--profile", profile)["batch"]
            seen.update(only("profile collection counts", library.api(f"batches/{batch}")))
        _import(library, batch, name)
        later[batch] = name
    return later


def _undo_everything(library, later):
    names = {batch: str(batch) for batch in (*_IMPORTED, Stored.UNDONE, *_WAITING)} | later
    for batch, name in reversed(names.items()):
        with library.change(f"undo {name}") as seen:
            seen["counts"] = answer("revert", batch)
