from argparse import ArgumentParser
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

from django.core.management.base import CommandError

from core.cli.console import source
from imports.intake import receiving
from imports.intake.bundling import bundled
from imports.management import batch_command
from imports.models import IfPoorer, ImportSettings, ModificationTemplate, OverlaySet, Profile
from imports.models.choices import MATCH_ACTIONS
from matching.models import Matcher
from matching.rules.shipped import default_rule
from records.items.fields import ItemAction
from records.record import RecordType

KOHA_FORMATS = {"iso2709": "marc", "marcxml": "marcxml"}


class Command(batch_command.Command):
    help = "Read a file into a batch and match its records. The catalogue is not changed."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("paths", metavar="FILE", nargs="*", help="several files make one batch")
        add("--profile", metavar="NAME", help="start from this profile's settings")
        add("--rule", metavar="CODE", help="see `dovetail rules list`")
        add("--on-match", choices=list(dict(MATCH_ACTIONS)), help="default: replace")
        add("--if-poorer", choices=IfPoorer.values, help="for a match; default: review")
        add("--no-match", choices=["add", "ignore"], help="default: add")
        add("--item-action", choices=ItemAction.values(), help="default: always_add")
        add("--overlay", metavar="NAME", help="an overlay set")
        add("--template", "--marcmodtemplate", metavar="NAME", help="a modification template")
        add("--own-records", action="store_true", help="follow the library system's own export")
        add("--collection", metavar="NAME", help="the vendor's set that it belongs to")
        add("--complete", action="store_true", help="withdraw the members that it lacks")
        add("--deletes", action="store_true", help="withdraw every record in it")
        add("--column", metavar="WHAT=HEADING", action="append", help="maps a title list's column")
        add("--comment", default="")
        self.add_reading_options(parser)
        self.add_json_option(parser)

        add = parser.add_argument_group("as in Koha's stage_file.pl").add_argument
        add("--file", metavar="FILE", help="items are then ignored without --add-items")
        add("--match", "--match-bibs", metavar="ID", help="a rule's id in Koha, or here")
        add("--authorities", action="store_true", help="use the default rule for authorities")
        add("--add-items", action="store_true")
        add("--no-replace", dest="on_match", action="store_const", const="ignore")
        add("--no-create", dest="no_match", action="store_const", const="ignore")

    def handle(self, *args: Any, **options: Any) -> None:
        paths = [*options["paths"], *filter(None, [options["file"]])]
        if not paths:
            raise CommandError("Name a file: dovetail stage FILE.")
        settings = _settings(options)
        with ExitStack() as stack:
            files = [(path, stack.enter_context(source(path))) for path in paths]
            with bundled(files, settings.format, settings.encoding) as (stream, name):
                job = receiving.receive(stream, name, settings)
        counts = self.run(job)
        self.note_problems(job.own_batch)
        if earlier := job.own_batch.earlier_copy():
            self.note(f"The same file was sent before, as batch {earlier.pk} ({earlier.state}).")
        self.tell(f"Batch {job.batch_id}", counts, as_json=options["json"])


def _settings(options: dict[str, Any]) -> ImportSettings:
    """The profile's settings, overridden by any that are named."""
    profile = _named(Profile, options["profile"])
    settings = profile.import_settings if profile else ImportSettings()
    if options["file"] and not options["add_items"] and not profile:
        settings = replace(settings, item_action=ItemAction.IGNORE)
    named = {
        "rule": _rule(options),
        "overlay_set": _named(OverlaySet, options["overlay"]),
        "template": _named(ModificationTemplate, options["template"]),
        "format": KOHA_FORMATS.get(options["format"].lower(), options["format"]),
        "columns": {**settings.columns, **dict(map(_column, options["column"] or ()))},
        "comment": options["comment"][:255],
    } | {
        name: options[name]
        for name in (
            *("on_match", "no_match", "if_poorer", "item_action", "own_records", "encoding"),
            *("collection", "complete", "deletes"),
        )
    }
    return replace(settings, **{name: value for name, value in named.items() if value})


def _column(given: str) -> tuple[str, str]:
    from records.lists.columns import Role

    role, _equals, heading = given.partition("=")
    if role not in Role.values() or not heading.strip():
        roles = ", ".join(Role.values())
        raise CommandError(f"Write --column as WHAT=HEADING, where WHAT is one of: {roles}.")
    return role, heading.strip()


def _rule(options: dict[str, Any]) -> Matcher | None:
    if (number := options["match"] or "").isdecimal():
        rules = Matcher.objects
        if matcher := rules.filter(koha_id=number).first() or rules.filter(pk=number).first():
            return matcher
        raise CommandError(f"There is no rule with the id {number}. See `dovetail rules list`.")
    if code := options["rule"] or options["match"]:
        return Matcher.by_code(code)
    return default_rule(RecordType.AUTHORITY) if options["authorities"] else None


def _named[Named: (Profile, OverlaySet, ModificationTemplate)](
    model: type[Named], name: str | None
) -> Named | None:
    if not name:
        return None
    if found := model.objects.filter(name__iexact=name).first():
        return found
    names = ", ".join(model.objects.values_list("name", flat=True))
    remedy = f"Use one of: {names}." if names else "Make one on the site first."
    raise CommandError(f"There is no {model._meta.verbose_name} named “{name}”. {remedy}")
