"""What Dovetail asks of a PostgreSQL database, and of each connection to it."""

from typing import Any

from django.core.exceptions import ImproperlyConfigured
from django.db import connection as current
from django.db.backends.base.base import BaseDatabaseWrapper


def tune(connection: BaseDatabaseWrapper, **_signal: Any) -> None:
    """Compiling a query takes longer than running any of ours.

    A search whose hits outgrow `work_mem` splits whole pages of records into words again.
    """
    if connection.vendor == "postgresql":
        connection.connection.execute(
            "SET jit = off; SELECT set_config('work_mem', '32MB', false) "
            "WHERE pg_size_bytes(current_setting('work_mem')) < pg_size_bytes('32MB')"
        )


def require_utf8() -> None:
    if current.vendor != "postgresql":
        return
    current.ensure_connection()
    encoding = current.connection.info.parameter_status("server_encoding")
    if encoding != "UTF8":
        raise ImproperlyConfigured(
            f"DATABASE_URL names a database in {encoding}, which cannot hold every record. Make "
            "one with `createdb --encoding UTF8 --locale C.UTF-8 --template template0 NAME`. If "
            "this one has data, move it there with `dovetail backup` and `dovetail restore`."
        )
