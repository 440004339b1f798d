"""The XML parser's complaints, in words that name any limit that was passed."""

import re
from typing import TYPE_CHECKING

from records.formats.errors import DamageError
from records.limits import MARKUP_DEPTH, XML_TEXT_BYTES
from records.messages import Message

if TYPE_CHECKING:
    from lxml import etree


def damage_of(error: etree.XMLSyntaxError) -> DamageError:
    if "Excessive depth" in error.msg:
        return DamageError(
            Message(
                "the XML is nested too deeply; the limit is %(limit)d levels", limit=MARKUP_DEPTH
            )
        )
    if re.search(r"(?i)huge text node|text node too long", error.msg):
        return DamageError(
            Message("a value has more than %(limit)s bytes, the limit in XML", limit=XML_TEXT_BYTES)
        )
    reason = re.sub(r",? line \d+(, column \d+)?", "", " ".join(error.msg.split()))
    return DamageError(Message("not well-formed XML (%(reason)s)", reason=reason))
