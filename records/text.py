"""One record as text that a person pastes or edits."""

import re
from dataclasses import dataclass
from io import BytesIO

from records.formats import mnemonics, mrk
from records.formats.assembly import assemble
from records.formats.errors import DamageError, UnreadableFile
from records.messages import Message, joined
from records.pica import plain
from records.pica.assembly import checked_field
from records.reading import Problem, read
from records.record import DEFAULT_LEADER, Field, Flavour, Record

_LEADER_LINE = re.compile(r"\s*(?:LDR|LEADER|000)[ \t:]+(?P<text>.*)", re.IGNORECASE)
_PICA_START = re.compile(rf"SET: |{plain.FIELD_LINE.pattern}")
_SCREEN_LINE = re.compile(r" *(?P<tag>\d{3}|[A-Z]{3}(?=\s.{0,4}[$‡ǂ|]))(?:[ \t]|$)(?P<text>.*)")
_INDICATOR = r"[\d#_\\]"
_OPENING = re.compile(
    rf"(?P<head>\s*(?:[\da-z#_\\]\s*){{0,2}}?)(?=(?:[$‡ǂ|]|(?<!\S)_)[a-z\d](?<!_\d(?=\s*[$‡ǂ|_])))"
    rf"|(?P<bare>\s*{_INDICATOR}{{2}}\s|{_INDICATOR}\s\s|\s{_INDICATOR}\s|)"
)
_SUBFIELD_LINE = re.compile(r"\s*[$‡ǂ|_][a-z\d]")
_EXAMPLE = Message("Write a field as 245 10 $a Title.")
_ONE_AT_A_TIME = Message("Paste one record at a time.")


class TextError(ValueError):
    """The text is not one record. The message gives the line, the cause and the remedy."""


@dataclass(frozen=True, slots=True)
class _Line:
    """A field as typed. In `exact` (MarcEdit) lines every space counts; in others it is layout."""

    number: int
    tag: str
    text: str
    exact: bool

    def error(self, cause: str, remedy: str = _EXAMPLE) -> TextError:
        return TextError(
            joined(
                [Message("Line %(number)d: %(cause)s.", number=self.number, cause=cause), remedy]
            )
        )


def to_text(record: Record) -> str:
    """MarcEdit lines or PICA Plain, from which `from_text` gives back the record."""
    if record.flavour is Flavour.PICA:
        return "".join(f"{plain.line_of(field)}\n" for field in record.fields)
    leader = [f"=LDR  {mnemonics.encode(record.leader)}"] if record.leader else []
    return "".join(f"{line}\n" for line in [*leader, *map(mrk.line_of, record.fields)])


def from_text(text: str, flavour: Flavour | None = None) -> Record:
    """The record in MarcEdit text, PICA Plain, XML, JSON or lines copied from a screen.

    As in a file, accents are composed, and the fields decide the flavour if none is given.
    """
    text = text.removeprefix("\ufeff")
    if not text.strip():
        raise TextError(joined([Message("There is no record here."), _EXAMPLE]))
    if text.lstrip().startswith(("<", "{", "[")):
        record = _from_markup(text, flavour)
        return Record.of(record.fields, record.leader, flavour or record.flavour)
    if flavour is Flavour.PICA or (not flavour and _PICA_START.match(text.lstrip())):
        return _from_pica(text)
    return _from_lines(_lines(text), flavour)


def _from_markup(text: str, flavour: Flavour | None) -> Record:
    try:
        first, *others = read(BytesIO(text.encode(errors="surrogatepass")), encoding="utf-8")
    except UnreadableFile as error:
        raise TextError(Message("Line 1: this is not a MARCXML or MARC-in-JSON record.")) from error
    if isinstance(first, Problem):
        raise TextError(first.message)
    if others:
        raise TextError(
            joined(
                [
                    Message("The text holds %(count)s records.", count=len(others) + 1),
                    _ONE_AT_A_TIME,
                ]
            )
        )
    if flavour and (flavour is Flavour.PICA) != (first.record.flavour is Flavour.PICA):
        raise TextError(
            Message(
                "Line 1: this is not %(flavour)s. Paste a %(flavour)s record.",
                flavour=flavour.label,
            )
        )
    return first.record


def _from_pica(text: str) -> Record:
    lines: dict[int, plain.Line] = {}
    fields: list[Field] = []
    number = 1
    try:
        for number, typed in enumerate(plain.LINE_END.split(text), 1):
            if not plain.NOT_A_FIELD.match(typed):
                lines[number] = plain.parse_line(typed)
        spaced = plain.is_spaced([line.subfields for line in lines.values()])
        for number, line in lines.items():
            if line.tag == "003@" and any(field.tag == line.tag for field in fields):
                raise TextError(
                    joined(
                        [
                            Message("Line %(number)d: a second record starts here.", number=number),
                            _ONE_AT_A_TIME,
                        ]
                    )
                )
            if line.sign != "-":
                fields.append(checked_field(*(plain.unspaced(line) if spaced else line)[1:], []))
    except DamageError as damage:
        raise TextError(
            joined(
                [
                    Message("Line %(number)d: %(cause)s.", number=number, cause=damage.cause),
                    plain.REMEDY,
                ]
            )
        ) from damage
    if not fields:
        raise TextError(joined([Message("There is no record here."), plain.REMEDY]))
    return Record.of(fields, flavour=Flavour.PICA)


def _lines(text: str) -> list[_Line]:
    lines: list[_Line] = []
    for number, typed in enumerate(mrk.LINE_END.split(text), 1):
        spaced = typed.replace("\xa0", " ")
        if not typed.strip():
            continue
        if found := mrk.FIELD_LINE.match(typed):
            tag = "LDR" if found["tag"] == "000" and not lines else found["tag"]
            lines.append(_Line(number, tag, found["text"], exact=True))
        elif found := _LEADER_LINE.match(spaced):
            lines.append(_Line(number, "LDR", found["text"], exact=False))
        elif found := _SCREEN_LINE.match(spaced):
            lines.append(_Line(number, found["tag"], found["text"], exact=False))
        elif lines and _continues(typed):
            last = lines.pop()
            whole = (
                mrk.unwrapped(last.tag, last.text, typed) if last.exact else f"{last.text} {typed}"
            )
            lines.append(_Line(last.number, last.tag, whole, last.exact))
        else:
            raise TextError(
                joined(
                    [
                        Message(
                            "Line %(number)d: “%(text)s” does not start with a tag of "
                            "three digits.",
                            number=number,
                            text=typed.strip()[:40],
                        ),
                        _EXAMPLE,
                    ]
                )
            )
    return lines


def _continues(line: str) -> bool:
    """A wrapped line, as opposed to a field with a mistyped tag."""
    if _SUBFIELD_LINE.match(line):
        return True
    return not re.match(r"=|\s*=?\d\w{0,4}\s.{0,4}[$‡ǂ|]\w|\d", line)


def _from_lines(lines: list[_Line], flavour: Flavour | None) -> Record:
    leader = None
    fields: list[Field] = []
    for line in lines:
        restarts = line.tag == "001" and leader is None and any(f.tag == "001" for f in fields)
        if restarts or (line.tag == "LDR" and leader is not None):
            raise line.error(Message("a second record starts here"), _ONE_AT_A_TIME)
        if line.tag == "LDR":
            leader = _leader(line)
        else:
            fields.append(_field(line))
    if not fields:
        raise lines[0].error(Message("the record has a leader but no fields"))
    record = assemble(leader, fields, [])
    return Record.of(record.fields, leader or DEFAULT_LEADER, flavour or record.flavour)


def _leader(line: _Line) -> str:
    leader = mrk.leader_of(line.text if line.exact else re.sub(r"[#^]", " ", line.text))
    if not (22 <= len(leader) <= 24 and leader.isascii() and leader.isprintable()):
        raise line.error(
            Message(
                "the leader must be 24 plain characters, and this has %(count)d", count=len(leader)
            ),
            Message("Correct it, or leave the line out."),
        )
    return leader


def _field(line: _Line) -> Field:
    if line.tag.startswith("00") and not line.exact:
        value = line.text.lstrip()
        coded = line.tag in ("006", "007", "008")
        field = Field(line.tag, re.sub(r"[#^\\]", " ", value) if coded else value.rstrip())
    elif line.exact:
        field = mrk.field_of(line.tag, line.text, [])
        # An equals sign does not prove that the rest of the line keeps to MarcEdit's layout.
        if _is_data(field) and len(field.head) != 2:
            field = _screen_field(line)
    else:
        field = _screen_field(line)
    if _is_data(field) and not all(code.strip() for code, _value in field.subfields):
        raise line.error(
            Message("a $ has no subfield code after it"),
            Message("Write a dollar sign as {dollar}."),
        )
    try:
        assemble(DEFAULT_LEADER, [field], [])
    except DamageError as damage:
        raise line.error(damage.cause, Message("Retype the line.")) from damage
    return field


def _is_data(field: Field) -> bool:
    return not (field.is_control or field.tag.startswith("00"))


def _screen_field(line: _Line) -> Field:
    opening = _OPENING.match(line.text)
    head = opening[0] if opening else ""
    text = line.text[len(head) :].strip()
    if not re.search(r"\w", text) or re.fullmatch(r"[\d#_\\]{1,2}", text):
        raise line.error(Message("field %(tag)s has no subfields", tag=line.tag))
    if opening and opening["bare"] is None:
        mark = text[0]
    elif re.match(r"[\d#_\\]{3,4}\s*[$‡ǂ|][a-z]", text):
        raise line.error(Message("field %(tag)s has more than two indicators", tag=line.tag))
    else:
        # Some screens leave out the opening $a.
        mark = next((each for each in "‡ǂ$|" if re.search(rf"\{each}[a-z]", text)), "‡")
        text = f"{mark}a {text}"
    # An underscore may be part of an address, and a dollar sign part of a price.
    pattern = {"_": r"(?<!\S)_", "$": r"\$(?!\d+\.\d\d\b)"}.get(mark)
    parts = re.split(rf"{pattern or re.escape(mark)}([a-z\d])", text)
    if parts[0]:
        raise line.error(Message("field %(tag)s does not start with a subfield code", tag=line.tag))
    values = [mnemonics.decode(value.strip(), []) for value in parts[2::2]]
    return Field.of(line.tag, _indicators(head), zip(parts[1::2], values, strict=True))


def _indicators(head: str) -> str:
    """A lone indicator is the second if a blank stands before it."""
    typed = "".join(head.split())
    placed = typed.rjust(2) if head[:1].isspace() else typed.ljust(2)
    return re.sub(r"[#_\\]", " ", placed)
