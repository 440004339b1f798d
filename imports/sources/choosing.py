"""Which source an uploaded file has."""

from catalog.models import Index
from imports.models import ImportSettings
from matching.rules.rule import Rule


def for_upload(settings: ImportSettings, rule: Rule) -> str:
    if settings.collection.strip():
        return "collection"
    if settings.own_records:
        # What a template has changed is no longer as the system has it.
        return "numbered" if settings.template else "system"
    return for_rule(rule)


def for_rule(rule: Rule) -> str:
    """A rule that matches on the system's own record numbers is for a file that has those."""
    indexes = Index.objects.definitions()
    names = {indexes.find(point.index, rule.record_type).name for point in rule.matchpoints}
    return "numbered" if names == {"local-number"} else "file"
