"""Keeps the translations in step with the code: python -m config.languages COMMAND."""

import json
import sys
from argparse import ArgumentParser
from collections.abc import Iterator, Mapping
from pathlib import Path

from config import settings
from config.languages import checking, extracting
from config.languages.catalogues import Catalogue, put, short_name
from config.languages.extracting import Source

LANGUAGES = [code for code, _name in settings.LANGUAGES if code != settings.LANGUAGE_CODE]
MOST_SHOWN = 40


def main(arguments: list[str], folder: Path = settings.LOCALE_PATHS[0]) -> int:
    options = _parser().parse_args(arguments)
    sources = extracting.sources(LANGUAGES)
    faults = []
    for language in [options.language] if "language" in options else LANGUAGES:
        catalogue = Catalogue(folder, language)
        if options.command == "check":
            faults += [f"{language}: {each}" for each in checking.faults(catalogue, sources)]
            continue
        catalogue.update(sources)
        if options.command == "todo":
            lines = list(_untranslated(catalogue, sources))[: options.limit]
            sys.stdout.writelines(lines)
            continue
        if options.command == "fill":
            faults += _fill(catalogue, json.loads(options.file.read_text(encoding="utf-8")))
        catalogue.save()
        left = len(list(_untranslated(catalogue, sources)))
        sys.stdout.write(f"{language}: {left:,} of {len(sources):,} strings left to translate\n")
    if faults:
        shown = faults[:MOST_SHOWN] if options.command == "check" else faults
        sys.stderr.writelines(f"{each}\n" for each in shown)
        sys.stderr.write(f"Faults in the translations: {len(faults):,}. See docs/languages.md.\n")
    return int(bool(faults))


def _parser() -> ArgumentParser:
    parser = ArgumentParser(prog="python -m config.languages")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("update", help="bring the .po files up to date, and compile them")
    commands.add_parser("check", help="fail unless every catalogue is complete and compiled")
    todo = commands.add_parser("todo", help="print the untranslated strings as JSON lines")
    todo.add_argument("language", choices=LANGUAGES)
    todo.add_argument("--limit", type=int)
    fill = commands.add_parser("fill", help="take translations from a file, and compile them")
    fill.add_argument("language", choices=LANGUAGES)
    fill.add_argument("file", type=Path, help='{"ID": "text", "ID": ["singular", "plural"]}')
    return parser


def _untranslated(catalogue: Catalogue, sources: Mapping[Source, list[str]]) -> Iterator[str]:
    """File by file, so that a translator sees a screen's strings together."""
    entries = catalogue.by_source()
    for source in sorted(sources, key=sources.__getitem__):
        if not entries[source].translated():
            line = {
                "id": short_name(source),
                "text": source.text,
                "plural": source.plural,
                "context": source.context,
                "in": sources[source][0],
            }
            yield json.dumps({k: v for k, v in line.items() if v}, ensure_ascii=False) + "\n"


def _fill(catalogue: Catalogue, batch: Mapping[str, str | list[str]]) -> list[str]:
    """Take the sound translations, and say what is wrong with the others."""
    named = {short_name(source): (source, entry) for source, entry in catalogue.by_source().items()}
    faults = []
    for name, given in batch.items():
        if name not in named:
            faults.append(f"{name}: no string has this id")
            continue
        source, entry = named[name]
        forms = [given] if isinstance(given, str) else given
        if fault := checking.mismatch(source, forms, catalogue.forms_needed(source)):
            faults.append(f"{name}: {fault}: {source.text!r}")
        else:
            put(entry, forms)
    return faults


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
