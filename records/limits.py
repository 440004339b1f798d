"""How large and how deep a file may be. Each limit is far above what libraries exchange."""

from records.messages import Message

MB = 2**20
GB = 2**30

UPLOAD_BYTES = 2 * GB
RECORD_BYTES = 16 * MB

UNPACKED_BYTES = 20 * GB
# Records shrink 5 to 30 times. The ratio stops a small hostile file long before the limit above.
UNPACKED_RATIO = 250
UNPACKED_BYTES_AT_ANY_RATIO = 256 * MB

ARCHIVE_MEMBERS = 100_000
# Several uploads travel as one zip, and a vendor's zip among them may hold further zips.
ARCHIVE_DEPTH = 4
# Elements in XML, where libxml2 enforces this number itself, and arrays and objects in JSON.
MARKUP_DEPTH = 256
# One value in XML. This too is libxml2's own number.
XML_TEXT_BYTES = 10_000_000


def size_label(size: int) -> str:
    if size >= GB:
        return Message("%(size)s GB", size=f"{size / GB:.3g}")
    return Message("%(size)s MB", size=f"{size / MB:.4g}")


class Allowance:
    """What one file may still unpack to, shared by all the archives within it."""

    def __init__(self, packed_size: int) -> None:
        in_proportion = max(UNPACKED_BYTES_AT_ANY_RATIO, UNPACKED_RATIO * packed_size)
        self.limit = min(UNPACKED_BYTES, in_proportion)
        self.unpacked = 0
        self.members = 0

    def spend(self, size: int) -> bool:
        """Count these bytes, and say whether they are within the limit."""
        self.unpacked += size
        return self.unpacked <= self.limit

    @property
    def size(self) -> str:
        return size_label(self.limit)
