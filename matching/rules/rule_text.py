"""The text of a rule file, however it was saved."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from typing import IO

from django.utils.translation import gettext as _

from matching.rules.rule import RuleError

CHUNK = 1 << 18

_UNDECODED = re.compile("[\udc80-\udcff]")
# Without a byte-order mark, the zero bytes of the first ASCII character tell the width.
_WIDE = (
    (rb"\xff\xfe\0\0|\0\0\xfe\xff", "utf-32"),
    (rb"\xff\xfe|\xfe\xff", "utf-16"),
    (rb"[^\0]\0[^\0]\0", "utf-16-le"),
    (rb"\0[^\0]\0[^\0]", "utf-16-be"),
)


class RuleText:
    """Bytes that are not UTF-8 pass through until `mend`, since a dump may hold binary columns."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream
        self.guessed = False

    def chunks(self) -> Iterator[str]:
        stream: IO[bytes] | gzip.GzipFile = self._stream
        try:
            if _peek(stream).startswith(b"\x1f\x8b"):
                stream = gzip.GzipFile(fileobj=stream, mode="rb")
            head = _peek(stream)
            if head.startswith((b"PK\x03\x04", b"BZh", b"\xfd7zX")):
                raise RuleError(_("The file is an archive. Unpack it and import what is inside."))
            encoding = next((name for mark, name in _WIDE if re.match(mark, head)), "utf-8-sig")
            decoder = codecs.getincrementaldecoder(encoding)("surrogateescape")
            lines = io.IncrementalNewlineDecoder(decoder, translate=True)
            while data := stream.read(CHUNK):
                yield lines.decode(data)
            yield lines.decode(b"", final=True)
        except EOFError, gzip.BadGzipFile, zlib.error:
            raise RuleError(_("The gzip file is damaged or cut short. Copy it again.")) from None
        except UnicodeError:
            raise RuleError(_("The file's text is damaged. Save it again as UTF-8.")) from None

    def mend(self, text: str) -> str:
        """Read as Windows-1252 whatever was not UTF-8."""
        text, count = _UNDECODED.subn(
            lambda found: bytes([ord(found[0]) - 0xDC00]).decode("cp1252", "replace"), text
        )
        self.guessed |= bool(count)
        return text


def _peek(stream: IO[bytes] | gzip.GzipFile) -> bytes:
    head = stream.read(4)
    stream.seek(0)
    return head
