from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("imports", "0004_general_jobs")]

    operations = [
        migrations.AddField(
            model_name="overlayset",
            name="keep_numbers",
            field=models.BooleanField(
                default=False,
                help_text="Our 001 and 003 stay unless the incoming number is from the same agency, and the "
                "other goes to 035. Our 035s, ISBNs, ISSNs and LCCN stay.",
                verbose_name="Keep every number",
            ),
        ),
        migrations.AddField(
            model_name="overlayset",
            name="keep_authority_links",
            field=models.BooleanField(
                default=False,
                help_text="A heading that has not changed keeps our $9 and $0.",
                verbose_name="Keep our authority links",
            ),
        ),
        migrations.AddField(
            model_name="overlayset",
            name="drop_foreign_links",
            field=models.BooleanField(
                default=False,
                help_text="In Koha it would link to an unrelated authority. Applies to new records too.",
                verbose_name="Leave out other systems' $9",
            ),
        ),
        migrations.AddField(
            model_name="overlayset",
            name="keep_host_links",
            field=models.BooleanField(
                default=False,
                help_text="A 773 (in UNIMARC, 461 or 463) that points into our catalogue stays.",
                verbose_name="Keep links to our host records",
            ),
        ),
        migrations.AddField(
            model_name="overlayset",
            name="keep_scripts",
            field=models.BooleanField(
                default=False,
                help_text="880s, and fields repeated for each script, survive a romanised-only update.",
                verbose_name="Keep the original script",
            ),
        ),
        migrations.AddField(
            model_name="overlayset",
            name="update_links",
            field=models.BooleanField(
                default=False,
                help_text="An 856 with an address that we hold takes the incoming text and notes, and keeps "
                "our proxy prefix.",
                verbose_name="Update the links we hold",
            ),
        ),
        migrations.AddField(
            model_name="overlayset",
            name="tell_institutions",
            field=models.BooleanField(
                default=False,
                help_text="A rule for fields with $5 does not hold back the issuing agency's own.",
                verbose_name="Tell our $5 fields from others'",
            ),
        ),
        migrations.AddField(
            model_name="overlayset",
            name="keep_leader",
            field=models.BooleanField(
                default=False,
                help_text="Otherwise the leader is the incoming record's.",
                verbose_name="Keep our leader",
            ),
        ),
        migrations.AddField(
            model_name="overlayset",
            name="shipped_version",
            field=models.CharField(blank=True, editable=False, max_length=16),
        ),
    ]
