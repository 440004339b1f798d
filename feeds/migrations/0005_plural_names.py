from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [
        ("feeds", "0004_one_word_for_each_thing"),
    ]

    operations = [
        migrations.AlterModelOptions(
            name="collection",
            options={
                "default_permissions": ("view", "change", "delete"),
                "ordering": ("name",),
                "verbose_name": "collection",
                "verbose_name_plural": "collections",
            },
        ),
        migrations.AlterModelOptions(
            name="feed",
            options={
                "ordering": ("name",),
                "permissions": (
                    ("set_feed_source", "Can set a feed's address, secret and host key"),
                ),
                "verbose_name": "feed",
                "verbose_name_plural": "feeds",
            },
        ),
    ]
