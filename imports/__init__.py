"""Batches of incoming records: upload, staging, review, commit and revert.

Long work is a `Job`, started by `jobs` and done by a handler in `job_kinds`, a chunk at a time,
in a Celery worker or in the foreground.
"""
