"""The admin classes of this app. Each module registers its own."""

from ils.admin import connection

__all__ = ["connection"]
