"""The page that asks "Which of these do we hold?"."""

from base64 import b64encode
from collections import Counter
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from catalog.lookup import holdings, lists
from catalog.lookup.schemes import Scheme
from catalog.lookup.scoring import Unavailable
from core.ui import screens
from records.lists.table import TableError

LARGEST_FILE_MB = 20
ROWS_SHOWN = 1000


class ListForm(screens.Form):
    text = forms.CharField(
        label=_("Paste a list"),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 6, "spellcheck": "false"}),
        help_text=_("One title on each line. Cells copied from a spreadsheet work too."),
    )
    file = forms.FileField(
        label=_("Or upload a CSV or Excel (.xlsx) file"),
        required=False,
        help_text=_("A file is read in place of anything pasted."),
    )
    scheme = forms.TypedChoiceField(
        label=_("Kind of identifier"),
        required=False,
        choices=[("", _("Detect it")), *Scheme.choices],
        coerce=Scheme,
        empty_value=None,
    )
    column = forms.CharField(
        label=_("Column"),
        required=False,
        help_text=_("A heading, letter or number. Leave it empty to detect the columns."),
    )

    def clean(self) -> None:
        if self.errors:
            return
        given = self.cleaned_data
        file = given["file"]
        if not file and not given["text"].strip():
            raise forms.ValidationError(_("Paste some identifiers, or choose a file."))
        if file and file.size > LARGEST_FILE_MB * 2**20:
            raise forms.ValidationError(
                _("The file is over %d MB. Send it in parts.") % LARGEST_FILE_MB
            )
        try:
            data = file.read() if file else given["text"]
            self.listing = lists.read(data, given["scheme"], given["column"])
        except TableError as error:
            raise forms.ValidationError(str(error)) from None


@screens.needs("catalog.view_catalogrecord")
def check_list(request: HttpRequest) -> HttpResponse:
    form = ListForm(request.POST, request.FILES) if request.method == "POST" else ListForm()
    context: dict[str, Any] = {"form": form}
    status = 200
    if form.is_valid():
        try:
            context |= _report(form.listing)
        except Unavailable as error:
            form.add_error(None, str(error))
            status = 503
    title = _("Which of these do we hold?")
    return screens.page(request, "catalog/lookup.html", title, context, status=status)


def _report(listing: lists.Listing) -> dict[str, Any]:
    answers = holdings.check(listing)
    counts = Counter(answer.status for answer in answers)
    by_title = (holdings.Status.PROBABLY, holdings.Status.POSSIBLY)
    cited = any(row.citation for row in listing.rows)
    return {
        "listing": listing,
        "answers": answers[:ROWS_SHOWN],
        "counts": [
            (each, counts[each]) for each in holdings.Status if cited or each not in by_title
        ],
        "rounded": [
            (row.line, each.text) for row in listing.rows for each in row.problems if each.rounded
        ],
        # The download travels inside the page, so the server need not keep anybody's list.
        "csv": b64encode(b"".join(holdings.as_csv(listing, answers))).decode(),
    }
