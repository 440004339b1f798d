"""The identifiers that can be looked up, and what each is worth."""

from django.db import models
from django.utils.translation import gettext_lazy as _


class Scheme(models.TextChoices):
    """Each value is both a parameter of the service and the name of an index."""

    HANDLE = "handle", _("HathiTrust handle")
    OCLC = "oclc", _("OCLC number")
    SDR = "sdr", _("HathiTrust member's number")
    LCCN = "lccn", _("LCCN")
    ISBN = "isbn", _("ISBN")
    ISSN = "issn", _("ISSN")


USUAL_POINTS = {
    Scheme.HANDLE: 100,
    Scheme.OCLC: 100,
    Scheme.SDR: 100,
    Scheme.LCCN: 75,
    Scheme.ISBN: 25,
    Scheme.ISSN: 25,
}


class LookupScore(models.Model):
    scheme = models.CharField(_("identifier"), max_length=10, choices=Scheme, unique=True)
    points = models.PositiveSmallIntegerField(
        _("points"), help_text=_("What a record scores for each such identifier that it matches.")
    )

    class Meta:
        app_label = "catalog"
        verbose_name = _("lookup score")
        verbose_name_plural = _("lookup scores")
        ordering = ("-points", "scheme")
        default_permissions = ("view", "change")

    def __str__(self) -> str:
        return self.get_scheme_display()
