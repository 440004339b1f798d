"""The admin classes of this app. Each module registers its own."""

from ils.admin import connection, sending, waiting

__all__ = ["connection", "sending", "waiting"]
