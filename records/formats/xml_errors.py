"""The XML parser's complaints, in words that name any limit that was passed."""

import re

from lxml import etree

from records.formats.errors import DamageError
from records.limits import MARKUP_DEPTH, XML_TEXT_BYTES


def damage_of(error: etree.XMLSyntaxError) -> DamageError:
    if "Excessive depth" in error.msg:
        return DamageError(f"the XML is nested too deeply; the limit is {MARKUP_DEPTH} levels")
    if re.search(r"(?i)huge text node|text node too long", error.msg):
        return DamageError(f"a value has more than {XML_TEXT_BYTES:,} bytes, the limit in XML")
    reason = re.sub(r",? line \d+(, column \d+)?", "", " ".join(error.msg.split()))
    return DamageError(f"not well-formed XML ({reason})")
