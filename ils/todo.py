"""What waits between Dovetail and the library system."""

from collections.abc import Iterator
from functools import partial

from django.contrib.humanize.templatetags.humanize import intcomma
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from catalog.models import SystemRecord
from core.ui.todo import SOURCES, Task, Urgency
from ils.connection import status


def tasks() -> Iterator[Task]:
    task = partial(
        Task,
        subject=_("Library system"),
        address=reverse("admin:ils_waiting"),
        seen_with="ils.view_download",
    )
    if syncing := status.current():
        sync = partial(task, step=_("See the sync"), done_with="ils.sync_system")
        last = syncing.last
        if n := syncing.held_removals:
            text = ngettext(
                "A sync asks before removing %s record.",
                "A sync asks before removing %s records.",
                n,
            )
            yield sync(urgency=Urgency.DECIDE, text=text % intcomma(n))
        if last and last.halted and last != syncing.held and not syncing.running:
            text = _("The last sync did not finish.")
            yield sync(urgency=Urgency.FAILED, text=text, note=last.error)
    if n := SystemRecord.objects.waiting().count():
        text = ngettext(
            "%s record waits to go back to the library system.",
            "%s records wait to go back to the library system.",
            n,
        )
        yield task(
            urgency=Urgency.READY,
            text=text % intcomma(n),
            step=_("See what waits"),
            # Whoever may see them may download them.
            done_with="ils.view_download",
        )


SOURCES.register("library system", tasks)
