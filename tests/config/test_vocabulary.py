"""One word for each thing, as docs/glossary.md gives them."""

import re

from django.apps import apps
from django.core.management import get_commands, load_command_class

from api.v1.root import api
from config.languages import extracting
from config.manual import pages

BANNED = re.compile(
    r"(?<!Koha's )\boverlay rules?\b|\bmatch rule|\brecord matching rule"
    r"|\brevert(s|ed|ing)?\b|\bapprov(e|es|ed|er|ing|al)\b|\bcommit(s|ted|ting)?\b",
    re.IGNORECASE,
)
# Commands, flags, choices, routes and placeholders keep their names.
NAMES = re.compile(
    r"```.*?```|`[^`]*`|dovetail \w+|--[\w-]+|\{\S+\}|%\(\w+\)|\]\([^)]*\)", re.DOTALL
)


def offences(texts):
    assert len(texts) > 20
    return [
        f"{place}: {found[0]}"
        for place, text in texts
        for found in BANNED.finditer(" ".join(NAMES.sub("", text).split()))
    ]


def test_the_screens_and_messages_keep_to_the_glossary():
    sources = extracting.sources(["de"]).items()
    ours = [(places, f"{s.text} {s.plural}") for s, places in sources if places != ["unfold"]]
    assert not offences(ours)


def test_the_manual_keeps_to_the_glossary():
    assert not offences([(path.name, path.read_text()) for path in pages.FOLDER.glob("*.md")])


def test_the_commands_help_keeps_to_the_glossary():
    texts = []
    for name, app in get_commands().items():
        if app.partition(".")[0] in extracting.PACKAGES:
            parser = load_command_class(app, name).create_parser("dovetail", name)
            texts.append((name, parser.format_help()))
    assert not offences(texts)


def test_the_apis_descriptions_keep_to_the_glossary():
    def described(node):
        for key, value in node.items() if isinstance(node, dict) else enumerate(node):
            if isinstance(value, dict | list):
                yield from described(value)
            elif key in ("summary", "description"):
                yield value, value

    assert not offences(list(described(api.get_openapi_schema())))


def test_no_plural_is_made_by_adding_an_s():
    """Django would do so in German and French too."""
    named = [model._meta.original_attrs for model in apps.get_models()]
    assert not [
        each for each in named if "verbose_name" in each and "verbose_name_plural" not in each
    ]
