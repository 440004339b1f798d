"""The settings to choose in the library system for each part."""

from django.utils.translation import gettext as _

from catalog.models import LibrarySystem
from ils.models import Part
from records.record import Flavour, RecordType


def settings(
    system: LibrarySystem, part: Part, record_type: RecordType, flavour: Flavour
) -> list[str]:
    numbering = system.numbering(flavour, record_type)
    if system.name == "koha" and numbering:
        return _kohas_lists(part, record_type) or _koha(part, record_type, str(numbering))
    if part is Part.MERGES:
        return [_("Each line has the number of the record to keep, then that to merge into it.")]
    if part.is_list:
        return [_("Delete these numbers there. That may cancel holds on them.")]
    if part is Part.UNNUMBERED or (numbering is None and part is not Part.NEW):
        return [_("Match on the standard or control number."), _("Overlay, and add nothing.")]
    words = {"place": numbering}
    match = {
        "evergreen": _("In MARC Batch Import, tick “Merge on exact match (901c)”."),
        "folio": _("Use a Data import job profile that matches on %(place)s.") % words,
        "alma": _("Use an import profile that matches on the MMS ID in %(place)s.") % words,
    }.get(system.name, _("Match on the record number in %(place)s.") % words)
    if part is Part.NEW:
        return [_("Add every record, without matching."), _("Keep its 035 fields.")]
    if part is Part.CHANGED:
        return [match, _("On a match, replace the record. Otherwise add nothing.")]
    return [match, _("Leave the record as it is, and take only its item fields.")]


def _kohas_lists(part: Part, record_type: RecordType) -> list[str]:
    if part is Part.MERGES:
        return [_("Each line has the record to keep, then the one to merge into it in Koha.")]
    if part is Part.REMOVED_ITEMS:
        return [_("Use Batch item deletion, with a file of item numbers.")]
    if part is not Part.REMOVED:
        return []
    if record_type is RecordType.AUTHORITY:
        return [_("Use Batch record deletion, for authorities.")]
    return [
        _("Use Batch record deletion, for bibliographic records."),
        _("That deletes their items and cancels their holds."),
    ]


def _koha(part: Part, record_type: RecordType, place: str) -> list[str]:
    items = {
        Part.CHANGED: _("Items: ignore."),
        Part.UPDATED_ITEMS: _("Items: replace, if a matching record was found."),
    }.get(part, _("Items: always add."))
    last = [items] if record_type is RecordType.BIBLIO else []
    if part is Part.NEW:
        return [_("Matching rule: none, so that every record is added."), *last]
    if part is Part.UNNUMBERED:
        rule = _("Matching rule: one on ISBN or control number. Check its matches.")
    elif place == "001":
        rule = _(
            "Matching rule: one that you create once, for this type of record. Give it threshold "
            "100, and a match point with index Local-number, score 100 and tag 001."
        )
    else:
        rule = _("Matching rule: KohaBiblio (999$c).")
    if part in (Part.CHANGED, Part.UNNUMBERED):
        return [rule, _("On a match: replace the record. Otherwise: ignore it."), *last]
    return [rule, _("On a match: ignore the record. Otherwise: ignore it too."), *last]
