"""The admin classes of this app. Each module registers its own."""

from feeds.admin import collections, feeds

__all__ = ["collections", "feeds"]
