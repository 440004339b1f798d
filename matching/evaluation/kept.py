"""Uploaded pairs, kept for a day so that the page can use them again."""

from __future__ import annotations

import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from uuid import UUID, uuid4

import orjson
from django.conf import settings
from django.utils.translation import gettext as _

from matching.evaluation.examples import EvaluationError, Pair
from records.record import Flavour, Record

LIFETIME = 24 * 60 * 60


def keep(pairs: Sequence[Pair]) -> str:
    """Returns the token to fetch them by."""
    records = list(dict.fromkeys(each for pair in pairs for each in (pair.incoming, pair.held)))
    places = {record: n for n, record in enumerate(records)}
    content = (
        [(record.text, record.flavour.value) for record in records],
        [(places[pair.incoming], places[pair.held], pair.same) for pair in pairs],
    )
    token = uuid4().hex
    (_swept_folder() / token).write_bytes(orjson.dumps(content))
    return token


def fetch(token: str) -> list[Pair]:
    try:
        texts, pairs = orjson.loads((_swept_folder() / UUID(token).hex).read_bytes())
    except (ValueError, FileNotFoundError):
        raise EvaluationError(_("Those files are no longer kept. Upload them again.")) from None
    records = [Record(text, Flavour(flavour)) for text, flavour in texts]
    return [Pair(records[incoming], records[held], same) for incoming, held, same in pairs]


def _swept_folder() -> Path:
    folder = Path(settings.DOVETAIL_HOME) / "evaluations"
    folder.mkdir(parents=True, exist_ok=True)
    for path in folder.iterdir():
        # Another request may be sweeping too.
        with suppress(FileNotFoundError):
            if path.stat().st_mtime < time.time() - LIFETIME:
                path.unlink()
    return folder
