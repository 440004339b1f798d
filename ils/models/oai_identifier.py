from django.db import models


class OaiIdentifier(models.Model):
    """Which record an identifier in the feed stands for. A deletion gives only the identifier."""

    identifier = models.CharField(max_length=500, unique=True)
    record_type = models.CharField(max_length=10)
    number = models.CharField(max_length=500, db_index=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.identifier
