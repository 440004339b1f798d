"""A link that we already hold takes the incoming text, and keeps our proxy and our notes."""

import re
from urllib.parse import quote

lazy from rapidfuzz import fuzz

from records.links import address_key, address_of, is_own, split_proxy
from records.merging.draft import Draft
from records.merging.order import best_pairs
from records.merging.pairing import ALIKE, Pair
from records.merging.rules import Lookup
from records.merging.safeguards.control_numbers import same_record
from records.merging.safeguards.ownership import SHARED_AGENCIES
from records.record import SUBFIELD_MARK, Field, Flavour, subfield_values
from records.roles import ROLES, address_code

_NOTES = "xz"
# These sites carry the links of many providers.
_SHARED_SITES = (
    *("doi.org", "handle.net", "archive.org", "hathitrust.org", "google.com"),
    *("oclc.org", "purl.org", "fdlp.gov", "gpo.gov", "nbn-resolving.de", "nbn-resolving.org"),
)


def keep_links(draft: Draft) -> None:
    old, new, tags = draft.old, draft.new, draft.changed_tags
    if tags.isdisjoint(draft.roles.links):
        return
    for pair in draft.pairs:
        base, held, sent = pair
        revised = base.mark == held.mark and address_of(base.field) and address_of(sent.field)
        if revised and sent.line in new and held.line not in new:
            # A person sees the dispute, and accepts the vendor's note or keeps ours.
            lost = clashing_notes(pair) if held.field.tag in draft.offer.disputed else set()
            new[new.index(sent.line)] = "".join(_relinked(base.field, sent.field, held.field, lost))
    if not draft.pairs:
        if draft.flavour is Flavour.MARC21 and tags.isdisjoint(("001", "003")):
            _follow_moves(old, new, draft.lookup)
        _update_links(draft)


def clashing_notes(pair: Pair) -> set[str]:
    """The codes of a link's notes that we and the vendor have each made something else of."""
    codes = {code for code, _value in pair.base.field.subfields} - {address_code(pair.base.field)}
    notes = {code: [tuple(each.field.values(code)) for each in pair] for code in codes}
    return {c for c, (a, ours, b) in notes.items() if len({a, ours, b}) == 3 and a[0] not in ours}


def _relinked(old: Field, new: Field, held: Field, lost: set[str]) -> Field:
    """The vendor's new link, with our proxy, and with what we added to or took from the old one."""
    code = address_code(new)
    ours = next(iter(held.values(code)), "")
    prefix = split_proxy(ours)[0]
    if held == old and (not prefix or any(split_proxy(each)[0] for each in new.values(code))):
        return new
    parts = []
    for part in new.subfields:
        if part[0] != code:
            parts += [part] if part in held.subfields or part not in old.subfields else []
        elif address_key(part[1]) == address_of(old):
            parts.append((code, ours))
        elif prefix and not split_proxy(part[1])[0]:
            parts.append((code, _proxied(ours, part[1])))
        else:
            parts.append(part)
    sent = {address_key(each) for each in old.values(code)}
    for part in held.subfields:
        vendors = part == (code, ours) or (part[0] == code and address_key(part[1]) in sent)
        if not vendors and part[0] not in lost and part not in old.subfields and part not in parts:
            parts.append(part)
    return Field.of(new.tag, held.head if new.head == old.head else new.head, parts)


def _update_links(draft: Draft) -> None:
    """Give both sides the updated field, so that weaving finds it unchanged."""
    old, new, tags = draft.old, draft.new, tuple(draft.roles.links)
    if all(line in old for line in new if line.startswith(tags)):
        return
    # In a later version of the very record that we hold, any new note takes an old one's place.
    later = draft.incoming.control("005") > draft.existing.control("005")
    alike = 0 if later and same_record(draft.existing, draft.incoming) else ALIKE

    def unlikeness(held: str, sent: str) -> tuple[bool, ...]:
        """A record can give one address several times, as for each volume."""
        other_part = subfield_values(held, "3") != subfield_values(sent, "3")
        return held != sent, _updated(held, sent, alike) != held, other_part

    offered = _by_address(new, draft.lookup)
    for address, held in _by_address(old, draft.lookup).items():
        places = offered.get(address, [])
        if [old[n] for n in held] == [new[n] for n in places]:
            continue
        pairs = best_pairs((unlikeness(old[m], new[n]), n, m) for n in places for m in held)
        for place, own in pairs.items():
            old[own] = new[place] = _updated(old[own], new[place], alike)
        for place in set(places).difference(pairs):
            new[place] = _with_our_addresses(old[held[0]], new[place])


def _follow_moves(old: list[str], new: list[str], lookup: Lookup) -> None:
    """In a later version of a vendor's own record, its one link at its own site may have moved."""
    control = {line[:3]: line[3:].strip().casefold() for line in new if line[:3] in ("001", "003")}
    if not control.get("001") or control.get("003", "") in ("", *SHARED_AGENCIES):
        return
    ours, theirs = (_by_site(lines, lookup) for lines in (old, new))
    for site, places in theirs.items():
        if len(places) != 1 or len(ours.get(site, ())) != 1 or site in _SHARED_SITES:
            continue
        held, offered = old[ours[site][0]], new[places[0]]
        [before], [after] = subfield_values(held, "u"), subfield_values(offered, "u")
        same_part = subfield_values(held, "3") == subfield_values(offered, "3")
        if same_part and address_key(before) != address_key(after):
            old[ours[site][0]] = held.replace(before, _proxied(before, split_proxy(after)[1]))


def _by_site(lines: list[str], lookup: Lookup) -> dict[str, list[int]]:
    found: dict[str, list[int]] = {}
    for (tag, address), places in _by_address(lines, lookup).items():
        labels = re.split("[/?#:]", address)[0].split(".")
        short = len(labels) > 2 and len(labels[-1]) == 2 and len(labels[-2]) <= 3
        for place in places:
            if len((field := Field(tag, lines[place][3:])).values("u")) == 1 and is_own(field):
                found.setdefault(".".join(labels[-3 if short else -2 :]), []).append(place)
    return found


def _by_address(lines: list[str], lookup: Lookup) -> dict[tuple[str, str], list[int]]:
    """The places of the links by tag and address, but for those protected or tied to an 880."""
    width, tags = lookup.tag_width, tuple(ROLES[lookup.flavour].links)
    found: dict[tuple[str, str], list[int]] = {}
    for place, line in enumerate(lines):
        if (
            line.startswith(tags)
            and SUBFIELD_MARK + "u" in line
            and SUBFIELD_MARK + "6" not in line
        ):
            field = Field(line[:width], line[width:])
            switches = lookup.rule(*field).switches
            if (switches.append or switches.remove) and (address := address_of(field)):
                found.setdefault((field.tag, address), []).append(place)
    return found


def _updated(ours: str, theirs: str, alike: int) -> str:
    """What the incoming field does not mention stays, as it may be the library's own note."""
    if ours == theirs:
        return ours
    head, *parts = _with_our_addresses(ours, theirs).split(SUBFIELD_MARK)
    own_head, *own_parts = ours.split(SUBFIELD_MARK)
    codes, texts = {part[:1] for part in parts}, {part[1:] for part in parts}
    addresses = set(map(address_key, subfield_values(theirs, "u")))
    notes = _our_notes(own_parts, parts, alike)
    for place, part in enumerate(own_parts):
        other_address = part[:1] == "u" and address_key(part[1:]) not in addresses
        if other_address or ((part in notes or part[:1] not in codes) and part[1:] not in texts):
            parts.insert(0 if place == 0 and part[:1] == "3" else len(parts), part)
    head = own_head if head.endswith("  ") else head
    if head == own_head and sorted(parts) == sorted(own_parts):
        return ours
    return SUBFIELD_MARK.join([head, *parts])


def _our_notes(ours: list[str], theirs: list[str], alike: int) -> set[str]:
    """Those that stay beside the incoming notes, because none of these is a rewording of them."""
    notes = [part for part in ours if part[:1] in _NOTES and part not in theirs]
    fresh = [part for part in theirs if part not in ours]
    rivals = ((-fuzz.ratio(a, b), a, b) for a in notes for b in fresh if a[:1] == b[:1])
    return set(notes).difference(best_pairs(each for each in rivals if -each[0] >= alike))


def _with_our_addresses(ours: str, theirs: str) -> str:
    held = {address_key(address): address for address in subfield_values(ours, "u")}
    head, *parts = theirs.split(SUBFIELD_MARK)
    for place, part in enumerate(parts):
        if part[:1] == "u" and (own := held.get(address_key(part[1:]))):
            parts[place] = "u" + _address(own, part[1:])
    return SUBFIELD_MARK.join([head, *parts])


def _address(ours: str, theirs: str) -> str:
    (prefix, held), (their_prefix, offered) = split_proxy(ours), split_proxy(theirs)
    if their_prefix and not prefix:
        return theirs
    if held == offered or (held.startswith("https:") and not offered.startswith("https:")):
        return ours.strip()
    if prefix and not offered.lower().startswith("http"):
        return ours.strip()
    return _proxied(ours, offered)


def _proxied(ours: str, address: str) -> str:
    """The address behind the proxy that ours has, if any, and encoded if ours is."""
    prefix, behind = split_proxy(ours)
    return prefix + (address if ours.strip().endswith(behind) else quote(address, safe=""))
