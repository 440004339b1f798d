"""The admin classes of this app. Each module registers its own."""

from imports.admin import batches, overlay_sets, templates

__all__ = ["batches", "overlay_sets", "templates"]
