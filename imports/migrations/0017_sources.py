import io
from typing import Any

import django.db.models.deletion
import orjson
from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.models import F, Q

from matching.engine.evidence import Evidence
from records.lists.reading import read_list
from records.reading import Entry, UnreadableFile, read


def give_sources(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    collections = apps.get_model("feeds", "Collection").objects
    batches: Any = apps.get_model("imports", "Batch").objects
    for batch in batches.all():
        _name_source(batch)
        if batch.collection_name:
            batch.collection = collections.get_or_create(name=batch.collection_name)[0]
        batch.save(update_fields=["source_name", "own_records", "collection"])
        if batch.kind == "conflicts":
            _note_bases(apps, batch)
        if batch.kind in ("import", "conflicts"):
            _note_proposals(batch)
        if batch.collection_name:
            _note_received(batch)
    # PostgreSQL alters no table that has checks pending.
    editor.connection.check_constraints()


def _name_source(batch: Any) -> None:
    """`own_records` was also set for a rule that matches on the system's numbers."""
    points = (batch.rule_dump or {}).get("matchpoints", ())
    by_rule = {point["index"].casefold() for point in points} == {"local-number"}
    if batch.kind != "import":
        batch.source_name = batch.kind
    elif batch.collection_name:
        batch.source_name = "collection"
    elif batch.own_records:
        batch.source_name = "system" if batch.from_system else "numbered"
    batch.own_records = batch.source_name == "system" or (
        batch.source_name == "numbered" and not by_rule
    )


def _note_proposals(batch: Any) -> None:
    rows = batch.records.all()
    rows.filter(target_id__isnull=False).update(proposed_target_id=F("target_id"))
    for pk, text in list(rows.exclude(decision="").values_list("pk", "evidence_json")):
        if batch.kind == "import":
            best = Evidence.load(orjson.loads(text)).best
            rows.filter(pk=pk).update(proposed_target_id=best and best.record_id)
    if batch.kind == "conflicts":
        rows.update(by_number=True, former_id=F("target_id"))
    elif batch.collection_name or batch.from_system:
        label = "collection" if batch.collection_name else "library system"
        rows.filter(evidence_json__contains=f"number in the {label}").update(by_number=True)
    matched, new = rows.filter(outcome="matched"), rows.filter(outcome="new")
    new.filter(deleted=False).update(proposed=batch.no_match)
    rows.filter(Q(outcome="new", deleted=True) | Q(reason="holdings")).update(proposed="ignore")
    matched.filter(deleted=False).update(proposed=batch.on_match)
    overlaying = matched.filter(proposed="replace")
    if batch.brief and not batch.collection_name:
        overlaying.update(proposed="keep")
    elif batch.if_poorer == "keep":
        overlaying.exclude(poorer="").update(proposed="keep")
    if batch.collection_name:
        matched.filter(deleted=True).update(proposed="unlink")
        matched.filter(deleted=True, reason="record_goes").update(proposed="remove")
    rows.filter(reason__in=["record_goes", "record_stays"]).update(reason="")
    rows.filter(reason="thinner").update(reason="poorer")


def _note_bases(apps: Apps, batch: Any) -> None:
    """A conflict's base is what the job that found it left in the catalogue."""
    jobs = apps.get_model("imports", "Job").objects.filter(created_at__lte=batch.created_at)
    finder = jobs.filter(result__review_batch=batch.pk).order_by("pk").first()
    versions = apps.get_model("catalog", "RecordVersion").objects.order_by("id")
    for row in batch.records.filter(target_id__isnull=False):
        own = versions.filter(record_id=row.target_id)
        since = (
            finder and own.filter(at__gte=finder.created_at, system_before__isnull=False).first()
        )
        base = (own.filter(at=since.at) if since else own.filter(id__lte=batch.clock)).last()
        row.base_digest = base.digest if base and base.digest else row.target_digest
        row.save(update_fields=["base_digest"])


def _note_received(batch: Any) -> None:
    """A collection remembers what the vendor sent, so an edit must be told from that."""
    rows = batch.records.filter(problem="", absent=False)
    rows = rows if batch.template_dump else rows.exclude(edited_at=None)
    wanted = dict(rows.values_list("position", "digest"))
    if not wanted or not batch.size:
        return
    stream = io.BytesIO(b"".join(batch.parts.order_by("number").values_list("data", flat=True)))
    encoding = batch.encoding or None
    try:
        if batch.brief:
            items = read_list(stream, columns=batch.columns, encoding=encoding)
        else:
            items = read(stream, format=batch.format or None, encoding=encoding)
    except UnreadableFile:
        return
    for item in items:
        if isinstance(item, Entry) and wanted.get(item.position) not in (None, item.record.digest):
            rows.filter(position=item.position).update(received=item.record.pack())


class Migration(migrations.Migration):
    dependencies = [
        ("catalog", "0014_version_origin"),
        ("feeds", "0006_gathered_links"),
        ("imports", "0016_diverged_target"),
    ]

    operations = [
        migrations.RenameField(
            model_name="batch", old_name="collection", new_name="collection_name"
        ),
        migrations.AddField(
            model_name="batch",
            name="collection",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="feeds.collection",
            ),
        ),
        migrations.AddField(
            model_name="batch",
            name="source_name",
            field=models.CharField(default="file", max_length=20),
        ),
        migrations.AddField(
            model_name="stagedrecord",
            name="base_digest",
            field=models.BigIntegerField(help_text="The version of that record.", null=True),
        ),
        migrations.AddField(
            model_name="stagedrecord",
            name="by_number",
            field=models.BooleanField(db_default=False, help_text="The rule was not asked."),
        ),
        migrations.AddField(
            model_name="stagedrecord",
            name="gathered",
            field=models.BooleanField(
                db_default=False, help_text="Repeats have given it their links."
            ),
        ),
        migrations.AddField(
            model_name="stagedrecord",
            name="proposed",
            field=models.CharField(
                choices=[
                    ("replace", "Overlay the catalogue record"),
                    ("add", "Add as a new record"),
                    ("ignore", "Skip"),
                    ("keep", "Keep our description, and take numbers, links and items"),
                    ("remove", "Remove the catalogue record"),
                    ("unlink", "Remove this vendor's links"),
                ],
                db_default="",
                help_text="What is done if nobody objects.",
                max_length=10,
            ),
        ),
        migrations.AddField(
            model_name="stagedrecord",
            name="proposed_target_id",
            field=models.BigIntegerField(help_text="Whatever a person chooses.", null=True),
        ),
        migrations.AddField(
            model_name="stagedrecord",
            name="received",
            field=models.BinaryField(
                help_text="What came, unless `data` is still that.", null=True
            ),
        ),
        migrations.AlterField(
            model_name="batch",
            name="own_records",
            field=models.BooleanField(default=False, help_text="The uploader said so."),
        ),
        migrations.AlterField(
            model_name="stagedrecord",
            name="absent",
            field=models.BooleanField(
                db_default=False, help_text="A member that the file implies is gone."
            ),
        ),
        migrations.AlterField(
            model_name="stagedrecord",
            name="data",
            field=models.BinaryField(help_text="The working text, or a damaged record as it came."),
        ),
        migrations.AlterField(
            model_name="stagedrecord",
            name="reason",
            field=models.CharField(
                choices=[
                    ("tie", "Several catalogue records match equally well."),
                    ("contested", "Another record in this file matches the same catalogue record."),
                    ("too_common", "Key too common: over 1,000 records share it."),
                    ("locked", "The catalogue record is locked against overlay."),
                    ("edited", "The catalogue record has changed since it was matched."),
                    (
                        "gained",
                        "The catalogue has gained a matching record since this file was staged.",
                    ),
                    ("gone", "The chosen catalogue record has been removed."),
                    (
                        "diverged",
                        "The catalogue record that it matched was edited, and now differs.",
                    ),
                    ("poorer", "Its description is poorer than ours."),
                    ("withdrawn", "The sender withdraws this record, which we hold."),
                    ("withdrawn_later", "A later record in this file withdraws it."),
                    ("has_items", "The catalogue record has items, so it cannot be removed."),
                    ("borderline", "The best candidate is doubtful."),
                    ("same_link", "The catalogue has this title with the same link."),
                    ("near_repeat", "It may repeat an earlier record in this file."),
                    ("field_disputed", "The vendor has changed a field that we changed too."),
                    ("other_title", "The vendor's number now seems to be another title's."),
                    ("same_number", "An earlier record in this file has the same vendor's number."),
                    ("renumbered", "The collection has this record under another number."),
                    ("cut_short", "The file seems to break off in this record."),
                    ("joined_since", "It has joined the collection since this file was staged."),
                    ("member_gone", "This title's record has been removed from the catalogue."),
                    ("later_file", "A later file of this collection has been imported since."),
                    (
                        "truncated",
                        "The set lacks so many titles that it has probably been cut short.",
                    ),
                    (
                        "unread",
                        "The set could not be read whole, so it may have this title after all.",
                    ),
                    (
                        "merged_away",
                        "The record that it was merged into waits too, or lacks one of its links.",
                    ),
                    ("other_provider", "It names none of the links that the collection gave."),
                    ("holdings", "It is a holdings record. Dovetail does not import those."),
                    ("number_taken", "Its number in the library system is another record's here."),
                    ("other_number", "The library system has the two under different numbers."),
                    ("both_changed", "It was changed both here and in the library system."),
                    ("system_edited", "It was removed here, but edited in the library system."),
                    ("system_removed", "It was changed here, but deleted in the library system."),
                    ("other_type", "The rule is for another type of record."),
                    (
                        "other_format",
                        "The catalogue record is in another format, so this one cannot overlay it.",
                    ),
                ],
                db_default="",
                max_length=15,
            ),
        ),
        migrations.AddField(
            model_name="stagedrecord",
            name="former_id",
            field=models.BigIntegerField(help_text="The record that it is a change to.", null=True),
        ),
        migrations.RunPython(give_sources),
        migrations.RemoveField(model_name="batch", name="collection_name"),
        migrations.RemoveField(
            model_name="batch",
            name="from_system",
        ),
        migrations.RemoveField(
            model_name="batch",
            name="kind",
        ),
        migrations.RemoveField(
            model_name="stagedrecord",
            name="source",
        ),
    ]
