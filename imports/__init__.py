"""Batches of incoming records: upload, staging, review, commit and revert.

Long work is a `Job`, which `jobs.run` carries out a chunk at a time, in a Celery worker or in
the foreground.
"""
