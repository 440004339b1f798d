"""From DATABASE_URL to Django's description of the database."""

from pathlib import Path
from typing import Any

from config.environment.values import WrongSetting, address

_EXAMPLE = "postgres://USER:PASSWORD@HOST/NAME"


def described(url: str, home: Path) -> dict[str, Any]:
    own = {"ENGINE": "django.db.backends.sqlite3", "NAME": str(home / "dovetail.sqlite3")}
    database: dict[str, Any] = _parsed(url) if url else own
    options = database.setdefault("OPTIONS", {})
    if database["NAME"] == ":memory:" and ":memory:" not in url:
        raise WrongSetting("DATABASE_URL", "names no file", "Unset it to use SQLite")
    if database["ENGINE"].endswith("sqlite3"):
        # IMMEDIATE makes a writer queue at BEGIN; one that upgraded a read lock would fail at once.
        options["transaction_mode"] = "IMMEDIATE"
        options["timeout"] = 120
        options["init_command"] = (
            "PRAGMA page_size=16384; PRAGMA journal_mode=WAL; PRAGMA synchronous=NORMAL; "
            "PRAGMA cache_size=-32768; PRAGMA temp_store=MEMORY; PRAGMA wal_autocheckpoint=4096"
        )
    elif not database["NAME"] and "service" not in options:
        raise WrongSetting("DATABASE_URL", "names no database", f"Write it as {_EXAMPLE}")
    else:
        # PgBouncer refuses start-up options, so `config.postgresql` sets ours after connecting.
        options.setdefault("connect_timeout", 10)
    # A new connection for each request would also start with a cold cache.
    return database | {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}


def _parsed(url: str) -> dict[str, Any]:
    from environ import Env

    if not url.startswith("sqlite://"):
        address("DATABASE_URL", url, ("postgres", "postgresql"), _EXAMPLE)
    try:
        return dict(Env.db_url_config(url))
    except ValueError:
        raise WrongSetting("DATABASE_URL", "cannot be read", f"Write it as {_EXAMPLE}") from None
