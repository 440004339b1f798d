"""What this app does for a batch that belongs to a collection."""

from collections.abc import Collection as Several
from collections.abc import Iterator, Mapping, Sequence

from feeds.collections import finding, forgetting, journal, recalling
from feeds.collections.members import ChunkMembers
from feeds.models import Collection
from imports.collection_hooks import COLLECTIONS, Found, Members, Unchanged
from imports.models import Batch, StagedRecord
from records.merging.claims import described, fingerprints
from records.record import Field, Record


class VendorCollections:
    def name_of(self, given: str) -> str:
        return Collection.named(given).name

    def find(self, batch: Batch, staged: Sequence[StagedRecord]) -> list[Found]:
        return finding.find(Collection.named(batch.collection), staged)

    def renumbered(self, batch: Batch) -> dict[int, str]:
        return finding.renumbered(Collection.named(batch.collection), batch)

    def sources(self, batch: Batch) -> dict[int, int]:
        return recalling.sources(Collection.named(batch.collection))

    def recall(self, batch: Batch, recalled: Sequence[tuple[int, int]]) -> int:
        return recalling.stage(batch, recalled)

    def unchanged(self, batch: Batch, digests: Several[int]) -> dict[int, Unchanged]:
        return finding.unchanged(Collection.named(batch.collection), digests)

    def members(self, batch: Batch, staged: Sequence[StagedRecord]) -> Members:
        return ChunkMembers(batch, staged)

    def size(self, batch: Batch) -> int:
        return Collection.named(batch.collection).members.count()

    def absent(self, batch: Batch, most: int) -> Iterator[list[tuple[str, Record]]]:
        members = Collection.named(batch.collection).members
        named = set(batch.records.values_list("member", flat=True))
        ids = sorted(pk for pk, key in members.values_list("id", "key") if key not in named)
        for start in range(0, len(ids), most):
            some = members.filter(pk__in=ids[start : start + most], last_batch_id__lt=batch.pk)
            chunk = list(some.order_by("id"))
            held = finding.present({member.record_id for member in chunk})
            if found := [each for each in chunk if each.record_id in held]:
                yield [(each.key, Record.unpack(each.data)) for each in found]

    def undo(self, batch: Batch, positions: Several[int] | None) -> list[int]:
        return journal.undo(batch, positions)

    def discarded(self, batch: Batch, person: str) -> None:
        forgetting.forget(batch, person)

    def origins(self, record_id: int, record: Record) -> Mapping[Field, str]:
        members = finding.members_of([record_id]).get(record_id, [])
        names: dict[Field, list[str]] = {field: [] for field in described(record) if members}
        for member in members:
            owned = set(member.owned.split())
            for field, mark in fingerprints(names, Record.unpack(member.data).fields).items():
                names[field] += [member.collection.name] if mark in owned else []
        return {field: ", ".join(sorted(set(found))) for field, found in names.items()}


COLLECTIONS.register("feeds", VendorCollections())
