"""A link that we already hold takes the incoming text, and keeps our proxy."""

import re
from collections.abc import Callable
from operator import eq
from urllib.parse import quote

from records.links import address_key, is_own, split_proxy
from records.merging.rules import Lookup
from records.record import SUBFIELD_MARK, Field, Flavour, subfield_values

LINK_TAGS = {
    Flavour.MARC21: ("856",),
    Flavour.UNIMARC: ("856",),
    Flavour.PICA: ("009P", "009Q", "017C", "017G"),
}

# Their records, and these sites, carry the links of many providers.
_NO_VENDORS = ("", "ocolc", "dlc", "dgpo", "dnlm", "uk", "de-101", "de-600", "de-627")
_SHARED_SITES = (
    *("doi.org", "handle.net", "archive.org", "hathitrust.org", "google.com"),
    *("oclc.org", "purl.org", "fdlp.gov", "gpo.gov", "nbn-resolving.de", "nbn-resolving.org"),
)


def update_links(old: list[str], new: list[str], lookup: Lookup) -> None:
    """Give both sides the updated field, so that the merge finds it unchanged."""
    tags = LINK_TAGS[lookup.flavour]
    theirs = [place for place, line in enumerate(new) if line.startswith(tags)]
    if all(new[place] in old for place in theirs):
        return
    held: dict[str, list[int]] = {}
    for place, line in enumerate(old):
        if line.startswith(tags) and (key := _key(line, lookup)):
            held.setdefault(key, []).append(place)
    offered: dict[str, list[int]] = {}
    for place in theirs:
        if (key := _key(new[place], lookup)) in held:
            offered.setdefault(key, []).append(place)
    for key, places in offered.items():
        unpaired = list(held[key])
        for suits in _PAIRINGS:
            for place in list(places):
                own = next((n for n in unpaired if suits(old[n], new[place])), None)
                if own is not None:
                    old[own] = new[place] = _updated(old[own], new[place])
                    unpaired.remove(own)
                    places.remove(place)
        for place in places:
            new[place] = _with_our_addresses(old[held[key][0]], new[place])


def follow_moves(old: list[str], new: list[str], lookup: Lookup) -> None:
    """In a later version of a vendor's own record, its one link at its own site may have moved."""
    control = {line[:3]: line[3:].strip().casefold() for line in new if line[:3] in ("001", "003")}
    if not control.get("001") or control.get("003", "") in _NO_VENDORS:
        return
    ours, theirs = (_by_site(lines, lookup) for lines in (old, new))
    for site, places in theirs.items():
        if len(places) != 1 or len(ours.get(site, ())) != 1 or site in _SHARED_SITES:
            continue
        held, offered = old[ours[site][0]], new[places[0]]
        same_part = subfield_values(held, "3") == subfield_values(offered, "3")
        if same_part and _key(held, lookup) != _key(offered, lookup):
            [before], [after] = subfield_values(held, "u"), subfield_values(offered, "u")
            prefix, behind = split_proxy(before)
            target = split_proxy(after)[1]
            moved = prefix + (target if before.strip().endswith(behind) else quote(target, safe=""))
            old[ours[site][0]] = held.replace(before, moved)


def _by_site(lines: list[str], lookup: Lookup) -> dict[str, list[int]]:
    found: dict[str, list[int]] = {}
    for place, line in enumerate(lines):
        single = line.startswith("856") and len(subfield_values(line, "u")) == 1
        if single and is_own(Field("856", line[3:])) and (key := _key(line, lookup)):
            labels = re.split("[/?#:]", key[3:])[0].split(".")
            short = len(labels) > 2 and len(labels[-1]) == 2 and len(labels[-2]) <= 3
            found.setdefault(".".join(labels[-3 if short else -2 :]), []).append(place)
    return found


def _key(line: str, lookup: Lookup) -> str:
    """Empty for a field that is protected, has no address, or is tied to an 880."""
    width, addresses = lookup.tag_width, subfield_values(line, "u")
    if not addresses or SUBFIELD_MARK + "6" in line:
        return ""
    switches = lookup.rule(line[:width], line[width:]).switches
    key = address_key(addresses[0])
    return line[:width] + key if key and (switches.append or switches.remove) else ""


def _updated(ours: str, theirs: str) -> str:
    """What the incoming field does not mention stays, as it may be the library's own note."""
    if ours == theirs:
        return ours
    head, *parts = _with_our_addresses(ours, theirs).split(SUBFIELD_MARK)
    own_head, *own_parts = ours.split(SUBFIELD_MARK)
    codes, texts = {part[:1] for part in parts}, {part[1:] for part in parts}
    addresses = set(map(address_key, subfield_values(theirs, "u")))
    for place, part in enumerate(own_parts):
        other_address = part[:1] == "u" and address_key(part[1:]) not in addresses
        if other_address or (part[:1] not in codes and part[1:] not in texts):
            parts.insert(0 if place == 0 and part[:1] == "3" else len(parts), part)
    head = own_head if head.endswith("  ") else head
    if head == own_head and sorted(parts) == sorted(own_parts):
        return ours
    return SUBFIELD_MARK.join([head, *parts])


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
    return prefix + (offered if ours.strip().endswith(held) else quote(offered, safe=""))


# A record can give one address several times, as for each volume. The likeliest pairs come first.
_PAIRINGS: tuple[Callable[[str, str], bool], ...] = (
    eq,
    lambda ours, theirs: _updated(ours, theirs) == ours,
    lambda ours, theirs: subfield_values(ours, "3") == subfield_values(theirs, "3"),
    lambda _ours, _theirs: True,
)
