"""What a database filled by `sample` yields, through the commands that users rely on."""

import json
from hashlib import sha256
from pathlib import Path

FOLDER = Path(__file__).resolve().parent

# Not the sentences, which a later version may word differently.
_REPORTED = ("position", "control_number", "outcome", "matches", "decision", "status")
_KEPT = """
import json
from django.contrib.auth.models import User
from imports.models import Profile, StagedRecord
from matching.models import RuleRevision
print(json.dumps([list(rows) for rows in (
    User.objects.values_list("username", "groups__name"),
    Profile.objects.values_list("name", "rule__code"),
    StagedRecord.objects.exclude(decided_by="").values_list("position", "decision", "decided_by"),
    RuleRevision.objects.filter(matcher__code="ISBN-TITLE").order_by("number").values_list("note"),
)]))
"""


def succeed(dovetail, *args):
    result = dovetail(*args)
    assert result.returncode == 0, result.stderr
    return result.stdout


def observe(dovetail):
    """Ends by undoing one batch and committing another, so it changes the database."""

    def answer(*args):
        return json.loads(succeed(dovetail, *args))

    def lines(*args):
        return [json.loads(line) for line in succeed(dovetail, *args).splitlines()]

    def digests(batch):
        records = lines("export", "--batch", batch, "--to", "json")
        return [sha256(json.dumps(r, sort_keys=True).encode()).hexdigest()[:16] for r in records]

    def report(batch):
        rows = lines("report", batch, "--format", "jsonl")
        return [{key: row[key] for key in _REPORTED} for row in rows]

    seen = {
        "imported": digests(2),
        "loaded": digests(1),
        "pica": succeed(dovetail, "export", "--batch", 3, "--to", "pica-plain"),
        "authorities": succeed(dovetail, "export", "--batch", 4, "--to", "mrk"),
        "reports": {str(n): report(n) for n in (2, 5)},
        "rule": answer("rules", "export", "ISBN-TITLE"),
        "search": answer("search", "ti=salzstraßen or ti=history", "--sort", "title", "--json"),
        "kept": answer("shell", "--verbosity", 0, "-c", _KEPT),
    }
    succeed(dovetail, "verify")
    seen["undo"] = answer("revert", 2, "--json")
    seen["loaded, after undo"] = digests(1)
    seen["commit"] = answer("commit", 5, "--json")
    succeed(dovetail, "verify")
    return seen
