from django.urls import reverse
from django.utils.translation import gettext as _

from core.ui.screens import Crumb
from imports.models import Batch


def crumbs(batch: Batch | None = None) -> list[Crumb]:
    trail: list[Crumb] = [(_("Batches"), reverse("admin:imports_batch_changelist"))]
    return [*trail, (batch, batch.get_absolute_url())] if batch else trail
