"""Backups: what they hold (`tables`), the file (`archive`), `taking` one and `restoring` it."""
