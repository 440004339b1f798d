"""PICA+ records. The names here are the Python API, which docs/pica.md describes.

`formats` lists the serialisations, and `levels` takes a stored record apart for overlaying.
"""

from records.pica.fields import Field, Subfield
from records.pica.files import read, write
from records.pica.model import (
    AuthorityRecord,
    CopyRecord,
    LocalRecord,
    Record,
    TitleRecord,
    from_core,
)

__all__ = [
    "AuthorityRecord",
    "CopyRecord",
    "Field",
    "LocalRecord",
    "Record",
    "Subfield",
    "TitleRecord",
    "from_core",
    "read",
    "write",
]
