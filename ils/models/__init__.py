"""The connection to the library system, and what has been sent to it."""

from ils.models.connection import Connection

__all__ = ["Connection"]
