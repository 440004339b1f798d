"""Which 001 a record keeps, and the 035s that hold every other number it has been known by."""

from records import identifiers
from records.merging.order import insert_by_tag
from records.merging.rules import Lookup
from records.record import SUBFIELD_MARK, Flavour, Record, subfield_values

_OCLC = "(OCoLC)"
Number = tuple[str, str]
"""The code of a subfield of 035, and the number in its normal form."""


class _Numbers:
    """One record's control numbers."""

    def __init__(self, lines: list[str], flavour: Flavour) -> None:
        marc21 = flavour is Flavour.MARC21
        self.control = [line for line in lines if line.startswith(_control_tags(flavour))]
        self.others = [line for line in lines if line.startswith("035")]
        self.number = _first(self.control, "001")[3:].strip()
        self.source = _first(self.control, "003") if marc21 else _first(lines, "801")
        agency = self.source[3:] if marc21 else "".join(subfield_values(self.source, "b")[:1])
        self.agency = agency.strip()
        self.merged = _first(lines, "019") if marc21 else ""
        listed = [number for line in self.others for number in _numbers(line)]
        self.oclc = {key for code, key in listed if code == "a" and key.startswith(_OCLC)}
        self.cancelled = {key for code, key in listed if code == "z"}
        self.cancelled.update(_merged(self.merged))
        self.qualified = ""

    def qualify(self, known: set[str]) -> None:
        """Work out the 001 as an 035 would give it, from the OCLC numbers in either record."""
        marked = identifiers.oclc(self.number)
        if not marked and self.agency.casefold() == "ocolc":
            marked = identifiers.oclc(_OCLC + self.number)
            # Systems often put their own number in 001, move OCLC's to 035, and leave the 003.
            if self.oclc and _OCLC + marked not in known:
                marked = self.agency = ""
        if marked:
            self.agency, self.qualified = "OCoLC", _OCLC + marked
            self.oclc = self.oclc or {self.qualified}
        elif self.number:
            named = self.agency and not self.number.startswith("(")
            self.qualified = f"({self.agency}){self.number}" if named else self.number


def same_record(existing: Record, incoming: Record) -> bool:
    """Whether our record has the incoming one's number, in 001 or 035, from no other agency."""
    number, agency = incoming.control_number.strip(), incoming.control("003").strip().casefold()
    held = [(existing.control("003"), existing.control_number)]
    held += [each.rpartition(")")[::2] for each in existing.values("035", "a")]
    sources = {source.strip("( ").casefold() for source, own in held if own.strip() == number}
    return bool(number and sources) and (not agency or not sources.isdisjoint(("", agency)))


def keep_control_numbers(
    old: list[str], new: list[str], lookup: Lookup, *, theirs_stand: bool
) -> None:
    """Rewrite the incoming 001, 003 and 035s as the result should have them."""
    ours, theirs = _Numbers(old, lookup.flavour), _Numbers(new, lookup.flavour)
    known = ours.oclc | ours.cancelled | theirs.oclc | theirs.cancelled
    ours.qualify(known)
    theirs.qualify(known)
    current = (theirs_stand and theirs.oclc) or _current_oclc(ours, theirs, lookup)
    winner = theirs if theirs_stand or _gives_way(ours, theirs, current, lookup) else ours
    if winner is ours:
        _replace(new, _control_tags(lookup.flavour), ours.control)
        # An 001 in UNIMARC is known by the agency in the first 801.
        renamed = lookup.flavour is Flavour.UNIMARC and ours.agency != theirs.agency
        if renamed and ours.source and ours.source not in new:
            _replace(new, ("801",), [ours.source, *[n for n in new if n.startswith("801")]])

    lines = [_cancelled(n, current) if lookup.takes_away(n) else n for n in ours.others]
    for line in theirs.others:
        _add(lines, _cancelled(line, current), current, lookup)
    merged = []
    if ours.merged and lookup.takes_away(ours.merged, offered=bool(theirs.merged)):
        merged = [key for key in _merged(ours.merged) if key not in _merged(theirs.merged)]
    for number in filter(None, [ours.qualified, theirs.qualified, *merged]):
        key = _key(number)
        superseded = key.startswith(_OCLC) and key not in current
        same = key == _key(winner.qualified) or number == winner.number
        # An 001 that stays is listed too if its OCLC number has just been superseded.
        if not same or (superseded and (ours.oclc != current or key in merged)):
            line = f"035  {SUBFIELD_MARK}{'z' if superseded else 'a'}{number}"
            _add(lines, line, current, lookup)
    if set(lines) != set(theirs.others):
        _replace(new, ("035",), lines)


def _current_oclc(ours: _Numbers, theirs: _Numbers, lookup: Lookup) -> set[str]:
    """A file from before two OCLC records were merged does not bring the old number back."""
    if ours.oclc and not lookup.takes_away("035"):
        return ours.oclc
    still_valid = ours.oclc - (theirs.cancelled - theirs.oclc)
    offered = theirs.oclc - (ours.cancelled - ours.oclc) if still_valid else theirs.oclc
    if offered and offered.isdisjoint(ours.oclc):
        return offered
    return (still_valid | offered) or ours.oclc


def _gives_way(ours: _Numbers, theirs: _Numbers, current: set[str], lookup: Lookup) -> bool:
    if not theirs.number or (
        theirs.qualified.startswith(_OCLC) and theirs.qualified not in current
    ):
        return False
    if not ours.number:
        mislabelled = ours.source and not lookup.takes_away(ours.source)
        return lookup.rule("001", "").switches.add and not mislabelled
    if not lookup.takes_away("001"):
        return False
    if ours.number == theirs.number and not ours.source:
        return bool(theirs.agency)
    return bool(ours.agency) and ours.agency.casefold() == theirs.agency.casefold()


def _add(lines: list[str], line: str, current: set[str], lookup: Lookup) -> None:
    """Add an 035 for whatever in it is new, in place of one that says only part of it."""
    if line in lines:
        return
    numbers = set(_numbers(line))
    held = {number for other in lines for number in _numbers(other)}
    keys = {key for _code, key in held}
    fresh = {
        (code, key)
        for code, key in numbers - held
        if key not in keys or (code == "a" and key in current)
    }
    if numbers and not fresh:
        return
    for place, other in enumerate(lines):
        own = _numbers(other)
        whole = own and len(own) == other.count(SUBFIELD_MARK)
        if whole and numbers.issuperset(own) and lookup.takes_away(other):
            lines[place], fresh = "", fresh.union(own)
    head, *parts = line.split(SUBFIELD_MARK)
    parts = [p for p in parts if p[:1] not in ("a", "z") or (p[0], _key(p[1:])) in fresh]
    lines.insert(lines.index("") if "" in lines else len(lines), SUBFIELD_MARK.join([head, *parts]))
    lines[:] = filter(None, lines)


def _cancelled(line: str, current: set[str]) -> str:
    """With any OCLC number that is not current as $z."""
    head, *parts = line.split(SUBFIELD_MARK)
    for place, part in enumerate(parts):
        if part[:1] == "a" and (key := _key(part[1:])).startswith(_OCLC) and key not in current:
            parts[place] = "z" + part[1:]
    return SUBFIELD_MARK.join([head, *parts])


def _numbers(line: str) -> list[Number]:
    parts = line.split(SUBFIELD_MARK)[1:]
    return [(part[0], _key(part[1:])) for part in parts if part[:1] in ("a", "z")]


def _merged(line: str) -> list[str]:
    numbers = (identifiers.oclc(_OCLC + value.strip()) for value in subfield_values(line, "a"))
    return [_OCLC + number for number in numbers if number]


def _key(number: str) -> str:
    oclc = identifiers.oclc(number)
    return _OCLC + oclc if oclc else "".join(number.casefold().split())


def _control_tags(flavour: Flavour) -> tuple[str, ...]:
    """UNIMARC's 003 is a permanent link."""
    return ("001", "003") if flavour is Flavour.MARC21 else ("001",)


def _first(lines: list[str], tag: str) -> str:
    return next((line for line in lines if line.startswith(tag)), "")


def _replace(lines: list[str], tags: tuple[str, ...], others: list[str]) -> None:
    places = [place for place, line in enumerate(lines) if line.startswith(tags)]
    if [lines[place] for place in places] == others:
        return
    for place in reversed(places):
        del lines[place]
    if places:
        lines[places[0] : places[0]] = others
    else:
        for line in others:
            insert_by_tag(lines, line, 3)
