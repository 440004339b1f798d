"""What a job reads and makes, kept in the database so that workers need no common disk.

An attachment is a list of pieces under a name. It is deleted with its job.
"""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO, cast

import orjson
from django.db.models import Manager

from core.jobs.models import BaseAttachment, BaseJob

PIECE = 1 << 20


def append(job: BaseJob, name: str, value: object) -> None:
    """Add a piece of JSON. Unlike `Job.result`, it may be large and may hold a NUL."""
    _append(job, name, orjson.dumps(value))


def values(job: BaseJob, name: str) -> Iterator[Any]:
    return map(orjson.loads, _pieces(job, name))


def attach_file(job: BaseJob, name: str, stream: BinaryIO) -> None:
    stream.seek(0)
    while data := stream.read(PIECE):
        _append(job, name, data)


@contextmanager
def opened(job: BaseJob, name: str) -> Iterator[BinaryIO]:
    with tempfile.TemporaryFile() as file:
        file.writelines(_pieces(job, name))
        file.seek(0)
        yield file


def copy(source: BaseJob, target: BaseJob, name: str) -> None:
    for data in _pieces(source, name):
        _append(target, name, data)


def remove(job: BaseJob, *names: str) -> None:
    _of(job).filter(name__in=names).delete()


def _append(job: BaseJob, name: str, data: bytes) -> None:
    _of(job).create(name=name, number=_of(job).filter(name=name).count(), data=data)


def _pieces(job: BaseJob, name: str) -> Iterator[bytes]:
    """One in memory at a time."""
    pieces = _of(job).filter(name=name)
    for number in range(pieces.count()):
        for data in pieces.filter(number=number).values_list("data", flat=True):
            yield bytes(data)


def _of(job: Any) -> Manager[BaseAttachment]:
    return cast("Manager[BaseAttachment]", job.attachments)
