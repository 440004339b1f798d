"""Reading a title list, or an archive of them, as brief records."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import chain, islice
from typing import BinaryIO

from records.encodings.names import ENCODINGS, standard_name
from records.encodings.samples import Sample
from records.formats import archives
from records.formats.errors import UnreadableFile
from records.formats.results import Entry, Problem, about_record, storable
from records.formats.source import allowance_for
from records.limits import Allowance
from records.lists import brief, tables, workbook
from records.lists.columns import ROWS_ABOVE, Layout, find_layout, layout_of
from records.lists.table import Row, Table, TableError
from records.messages import Message, joined

Item = Entry | Problem
_HEADINGS_SHOWN = 40


class NotAListError(UnreadableFile):
    """The file holds no table at all."""


class UnmappedError(UnreadableFile):
    """The file holds a table, but its headings are not understood."""


def read_list(
    stream: BinaryIO, *, columns: Mapping[str, str] | None = None, encoding: str | None = None
) -> Iterator[Item]:
    """A record or a problem for each row. `columns` maps the values of `Role` to headings.

    Raises UnreadableFile at once, before any iteration, if the file has no titles to give.
    """
    chosen = standard_name(encoding) if encoding else None
    if encoding and not chosen:
        raise NotAListError(
            Message(
                "Unknown encoding %(encoding)s. Choose one of %(choices)s.",
                encoding=repr(encoding),
                choices=", ".join(ENCODINGS),
            )
        )
    items = _numbered(_all_files(stream, columns or {}, chosen))
    return chain([next(items)], items)


def is_list(stream: BinaryIO) -> bool:
    """Whether it holds a table, understood or not. The stream is left at its start."""
    try:
        stream.seek(0)
        read_list(stream)
    except UnreadableFile as refusal:
        return isinstance(refusal, UnmappedError)
    finally:
        stream.seek(0)
    return True


def encoding_samples(stream: BinaryIO) -> list[Sample]:
    """The readings to choose from, for the first file whose encoding is a guess."""
    allowance = allowance_for(stream)
    with suppress(UnreadableFile):
        for member in _members(stream, allowance):
            with suppress(UnreadableFile, TableError):
                with tables.opened(_content(member), None, allowance) as found:
                    samples = [each for table in found for each in table.samples]
                if samples:
                    return [each for each in samples if each.encoding in ENCODINGS]
    return []


def _members(stream: BinaryIO, allowance: Allowance) -> Iterator[archives.Member]:
    if not archives.is_archive(stream) or workbook.is_workbook(stream):
        yield archives.Member("", stream)
        return
    try:
        yield from archives.members(stream, allowance)
    except UnreadableFile as refusal:
        raise NotAListError(str(refusal)) from None


def _content(member: archives.Member) -> BinaryIO:
    content = member.content
    if member.damage:
        raise UnreadableFile(member.damage.advice)
    if member.unopened and workbook.is_workbook(member.unopened):
        member.unopened.seek(0)
        return member.unopened
    if isinstance(content, UnreadableFile):
        raise NotAListError(str(content))
    return content


def _all_files(
    stream: BinaryIO, mapping: Mapping[str, str], encoding: str | None
) -> Iterator[Item]:
    """A member with no titles is one Problem, unless no member has any."""
    allowance = allowance_for(stream)
    refused: list[UnreadableFile] = []
    is_readable = False
    for member in _members(stream, allowance):
        try:
            with tables.opened(_content(member), encoding, allowance) as found:
                for item in _first_table(found, mapping, member.name):
                    is_readable = True
                    yield item
        except (UnreadableFile, TableError) as error:
            kind = type(error) if isinstance(error, UnreadableFile) else UnreadableFile
            kind = NotAListError if isinstance(error, tables.NoTableError) else kind
            if member.damage or not member.is_paperwork:
                refused.append(kind(storable(joined([member.name, error], ": "))))
    if not is_readable:
        telling = (each for each in refused if not isinstance(each, NotAListError))
        raise next(telling, NotAListError(Message("The file holds no title list.")))
    yield from (Problem(0, str(refusal), b"") for refusal in refused)


def _first_table(found: list[Table], mapping: Mapping[str, str], member: str) -> Iterator[Item]:
    heads = [list(islice(table.rows, ROWS_ABOVE + 1)) for table in found]
    layouts = [_layout(head, mapping) for head in heads]
    usable = [
        (table, head, layout)
        for table, head, layout in zip(found, heads, layouts, strict=True)
        if layout and layout.row is not head[-1]
    ]
    if not usable:
        if any(layouts):
            raise UnreadableFile(
                Message("The list has headings but no titles. Ask for a new copy.")
            )
        raise _unmapped(heads, mapping)
    # A cover sheet may have a row that begins "Title".
    table, head, layout = next((each for each in usable if len(each[2].places) > 1), usable[0])
    unread = tuple(
        Message(
            "the sheet “%(sheet)s” was not read. Save it as a file of its own.", sheet=other.sheet
        )
        for other, _head, its in usable
        if other is not table and len(its.places) > 1
    )
    rows = chain(head[head.index(layout.row) + 1 :], table.rows)
    yield from _joined(_items(layout, rows, member))
    # Problems, so that a complete set withdraws none of the titles there.
    yield from (Problem(0, f"{member}: {each}" if member else each, b"") for each in unread)


def _layout(head: list[Row], mapping: Mapping[str, str]) -> Layout | None:
    layout = find_layout(head, mapping)
    if layout and not layout.lacks(mapping):
        return layout
    # A mapping made for a vendor's spreadsheets does not stand in the way of its KBART.
    layout = find_layout(head, {})
    return layout if layout and layout.is_kbart else None


def _unmapped(heads: list[list[Row]], mapping: Mapping[str, str]) -> UnreadableFile:
    rows = [row for head in heads for row in head if sum(map(bool, row.cells)) > 1]
    if len(rows) < 2 or rows[0].cells[0].startswith(("<", "{", "[")):
        return NotAListError(Message("The file holds no title list."))
    layout = max(
        (layout_of(row, mapping) for row in rows),
        key=lambda each: (len(each.places), len(each.names)),
    )
    if missing := layout.lacks(mapping):
        cause = Message(
            "The list has no column %(headings)s, which the mapping names.",
            headings=_quoted(missing),
        )
    else:
        cause = Message("No column of the list is known to hold the title.")
    remedy = Message(
        "Its headings are %(headings)s. Say what they hold in a profile, under “Title list "
        "columns”, and stage the file with that profile.",
        headings=_quoted(layout.row.cells),
    )
    return UnmappedError(joined([cause, remedy]))


def _quoted(names: list[str]) -> str:
    return ", ".join(f"“{name[:60]}”" for name in islice(filter(None, names), _HEADINGS_SHOWN))


def _items(layout: Layout, rows: Iterator[Row], member: str) -> Iterator[Item]:
    for row in rows:
        # Lists that were joined, or made for printing, repeat their headings.
        if row.cells == layout.row.cells:
            continue
        warnings = [row.warning] if row.warning else []
        try:
            record = brief.record_of(layout, row, warnings)
        except brief.RowError as error:
            place = joined([member, Message("row %(number)d", number=row.line)], ", ")
            yield Problem(0, joined([place, error], ": "), row.raw)
        else:
            yield Entry(0, record, tuple(map(storable, warnings)))


def _joined(items: Iterator[Item]) -> Iterator[Item]:
    """KBART gives a serial a row for each unbroken run. Such neighbours make one record."""
    held: Entry | None = None
    try:
        for item in items:
            if held and isinstance(item, Entry) and (both := _with_link_of(held, item)):
                held = both
                continue
            if held:
                yield held
            held = item if isinstance(item, Entry) else None
            if not held:
                yield item
    except TableError:
        yield from filter(None, [held])
        raise
    yield from filter(None, [held])


def _with_link_of(first: Entry, second: Entry) -> Entry | None:
    if first.record.leader[7] != "s":
        return None
    fields, (*described, link) = first.record.fields, second.record.fields
    if link.tag != "856" or link in fields or described != [f for f in fields if f.tag != "856"]:
        return None
    if fields[-1].values("u") == link.values("u"):
        notes = "".join(f"\x1fz{note}" for note in link.values("z"))
        link = link._replace(text=fields.pop().text + notes)
    return Entry(0, first.record.with_fields([*fields, link]), first.warnings + second.warnings)


def _numbered(items: Iterator[Item]) -> Iterator[Item]:
    for position, item in enumerate(items, 1):
        if isinstance(item, Entry):
            yield Entry(position, item.record, item.warnings)
        else:
            yield Problem(position, storable(about_record(position, item.message)), item.raw)
