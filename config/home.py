"""The data folder: database, uploads, job queue and secret key."""

import os
import secrets
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

from django.core.management.base import CommandError
from platformdirs import user_data_path

from config.environment import paths


def locate() -> Path:
    """Where the data folder is. Nothing is created."""
    if chosen := os.environ.get("DOVETAIL_HOME"):
        return paths.full("DOVETAIL_HOME", chosen)
    return user_data_path("dovetail", appauthor=False)


def create(home: Path) -> None:
    """Make the folder, private to its owner, and make sure that it can be written to."""
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=home).close()
    except OSError as error:
        raise CommandError(
            f"Cannot write to the data folder {home}: {error.strerror}. "
            "Set DOVETAIL_HOME to a folder that you can write to."
        ) from error


@cache
def secret_key(home: Path) -> str:
    """This installation's key, generated the first time it is needed."""
    path = home / "secret-key"
    if not path.exists():
        create(home)
        # Linking a finished file means that racing processes all read the one key that won.
        with tempfile.NamedTemporaryFile("w", dir=home) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.fsync(draft.fileno())
            with suppress(FileExistsError):
                os.link(draft.name, path)
    if key := path.read_text().strip():
        return key
    raise CommandError(f"The secret key in {path} is empty. Delete the file to get a new one.")
