"""Telling what merely travels with the records from a file of records that cannot be read."""

import re

from records.formats.errors import NoRecordsError, UnreadableFile

_RECORDS = re.compile(r"(?i)\.(?:mrc|mrk|mrk8|marc|mar|iso|dat|seq|pp|mab|gz|bz2|xz|zip|tar|tgz)$")
_PAPERWORK = re.compile(
    r"(?i)(?:^|/)(?:read.?me|licen[cs]e|copying|manifest|(?:md5|sha\d*|check)sum)s?(?![a-z])[^/]*$"
    r"|\.(?:md5|sha\d*|pdf|docx?|rtf|odt|pptx?|md|html?|png|jpe?g|gif|xsd|xslt?|dtd|css|log)$"
)
_TEXT_OR_TABLE = re.compile(r"(?i)\.(?:txt|csv|tsv|xlsx?|ods)$")
_DOCUMENT = re.compile(rb"%PDF-|\xd0\xcf\x11\xe0|\x89PNG|\xff\xd8\xff")
# Separators, a leader, markup, or line after line that opens with a tag.
_LIKE_RECORDS = re.compile(
    rb"[\x1d-\x1f]|\A\d{5}[a-z]{2}|\A\s*[<=]|(?:^=?\d{3}[A-Z@]?[ \t][^\n]*\n){3}", re.MULTILINE
)


def is_named_as_paperwork(name: str) -> bool:
    return bool(_PAPERWORK.search(name)) and not _RECORDS.search(name)


def is_paperwork(name: str, refusal: UnreadableFile) -> bool:
    """In doubt it is not, since a complete set must not pass for whole with a part unread."""
    if is_named_as_paperwork(name):
        return True
    if _RECORDS.search(name) or not isinstance(refusal, NoRecordsError):
        return False
    if _DOCUMENT.match(refusal.head):
        return not name.lower().endswith((".xml", ".json"))
    return bool(_TEXT_OR_TABLE.search(name)) and not _LIKE_RECORDS.search(refusal.head)
