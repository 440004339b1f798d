"""A key may be too common with fewer than 1,000 records, where a rule compares descriptions."""

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("imports", "0017_sources"),
    ]

    operations = [
        migrations.AlterField(
            model_name="stagedrecord",
            name="reason",
            field=models.CharField(
                choices=[
                    ("tie", "Several catalogue records match equally well."),
                    ("contested", "Another record in this file matches the same catalogue record."),
                    (
                        "too_common",
                        "Key too common: too many records share it to compare them all.",
                    ),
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
    ]
