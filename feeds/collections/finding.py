"""Looking members up, by the vendor's number or by our record."""

from collections.abc import Collection as Several
from collections.abc import Mapping, Sequence

from django.db.models import F

from catalog.models import CatalogRecord
from feeds.collections.keys import former_keys, key_of
from feeds.models import Collection, Member
from imports.models import Batch, DuplicateMember, Outcome, StagedRecord
from imports.sources.interface import Unchanged
from matching.engine.evidence import MEMBER_NUMBER, Evidence, Point, Verdict
from records.merging.claims import described, fingerprints
from records.record import Field, Record
from records.summary import Summary

_MERGED = DuplicateMember.objects.filter(included=True, group__merged=True).exclude(
    record_id=F("group__keeper_id")
)
MOST_MERGES = 10
POINTS = 1000


def members_for(
    collection: Collection, rows: Sequence[StagedRecord], *, whole: bool = True
) -> list[tuple[str, Member | None]]:
    """Each row's key, and the member that has it or once had. Not `whole`, it lacks its text."""
    members = (
        collection.members.all() if whole else collection.members.defer("data", "owned", "shared")
    )
    keys = [key_of(row.record) for row in rows]
    found = {member.key: member for member in members.filter(key__in=set(keys))}
    former = [
        [] if key in found else [*former_keys(row.record), row.member]
        for key, row in zip(keys, rows, strict=True)
    ]
    if wanted := {key for some in former for key in some}:
        found |= {member.key: member for member in members.filter(key__in=wanted)}
    return [
        (key, next(filter(None, map(found.get, (key, *earlier))), None))
        for key, earlier in zip(keys, former, strict=True)
    ]


def present(record_ids: Several[int]) -> dict[int, tuple[int, int, str]]:
    """For each record, the id, digest and control number of it or of what it was merged into."""
    found: dict[int, tuple[int, int, str]] = {}
    aims = {record_id: record_id for record_id in record_ids}
    for _merge in range(MOST_MERGES):
        rows = CatalogRecord.objects.filter(pk__in=set(aims.values()))
        held = {row[0]: row for row in rows.values_list("id", "digest", "control_number")}
        found |= {start: held[aim] for start, aim in aims.items() if aim in held}
        lost = {aim for aim in aims.values() if aim not in held}
        if not lost:
            break
        keepers = dict(
            _MERGED.filter(record_id__in=lost).values_list("record_id", "group__keeper_id")
        )
        aims = {start: keeper for start, aim in aims.items() if (keeper := keepers.get(aim))}
    return found


def members_of(record_ids: Several[int]) -> dict[int, list[Member]]:
    """Those of all collections, with the members of any records that were merged into these."""
    aims = {record_id: record_id for record_id in record_ids}
    keepers = set(aims)
    for _merge in range(MOST_MERGES):
        rows = _MERGED.filter(group__keeper_id__in=keepers).values_list(
            "record_id", "group__keeper_id"
        )
        merged = {loser: aims[keeper] for loser, keeper in rows if keeper and loser not in aims}
        if not merged:
            break
        aims |= merged
        keepers = set(merged)
    found: dict[int, list[Member]] = {}
    for member in Member.objects.filter(record_id__in=list(aims)).defer("data").order_by("id"):
        found.setdefault(aims[member.record_id], []).append(member)
    return found


def identify(collection: Collection, rows: Sequence[StagedRecord]) -> dict[int, Evidence]:
    """Give each row its key, and return by position the members whose records we hold."""
    pairs = members_for(collection, rows, whole=False)
    held = present({member.record_id for _key, member in pairs if member})
    found = {}
    for row, (key, member) in zip(rows, pairs, strict=True):
        row.member = member.key if member else key
        if member and member.record_id in held:
            found[row.position] = _evidence(member.key, *held[member.record_id])
    return found


def unchanged(collection: Collection, records: Mapping[int, Record]) -> dict[int, Unchanged]:
    """By position, the members that were last sent just so."""
    same = collection.members.filter(digest__in={each.digest for each in records.values()})
    members = {row[0]: row[1:] for row in same.values_list("digest", "key", "record_id")}
    ours = CatalogRecord.objects.filter(pk__in={record_id for _key, record_id in members.values()})
    listed = ours.values_list("id", "digest", "control_number", "title", "author", "year")
    held = {row[0]: row for row in listed}
    found = {}
    for position, record in records.items():
        key, record_id = members.get(record.digest, ("", 0))
        if row := held.get(record_id):
            found[position] = Unchanged(key, _evidence(key, *row[:3]), Summary(*row[3:]))
    return found


def _evidence(key: str, record_id: int, digest: int, control_number: str) -> Evidence:
    point = Point(MEMBER_NUMBER, POINTS, key)
    return Evidence(matches=(Verdict(record_id, control_number, digest, POINTS, (point,)),))


def suppliers(record_id: int, record: Record) -> dict[Field, str]:
    """The collections that each field came from. Empty if the record is in none."""
    members = members_of([record_id]).get(record_id, [])
    names: dict[Field, list[str]] = {field: [] for field in described(record) if members}
    for member in members:
        owned = set(member.owned.split())
        for field, mark in fingerprints(names, Record.unpack(member.data).fields).items():
            names[field] += [member.collection.name] if mark in owned else []
    return {field: ", ".join(sorted(set(found))) for field, found in names.items()}


def renumbered(collection: Collection, batch: Batch) -> dict[int, str]:
    """By position, the one unnamed member of each record that the rule found for a new number."""
    named = set(batch.records.values_list("member", flat=True))
    keys = set(collection.members.values_list("key", flat=True))
    if named <= keys or keys <= named:
        return {}
    matched = batch.records.filter(outcome=Outcome.MATCHED, status="", decision="", deleted=False)
    rows = matched.values_list("position", "target_id", "member")
    targets = {position: target_id for position, target_id, key in rows if key not in keys}
    unnamed: dict[int | None, list[str]] = {}
    for record_id, key in collection.members.values_list("record_id", "key"):
        if key not in named:
            unnamed.setdefault(record_id, []).append(key)
    return {at: old[0] for at, n in targets.items() if len(old := unnamed.pop(n, [])) == 1}
