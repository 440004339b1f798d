"""Finding the strings that are marked for translation, without GNU gettext."""

import ast
import gettext
import json
import re
import tomllib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import django
import unfold
from django.utils.translation.template import templatize

ROOT = Path(__file__).resolve().parents[2]
PACKAGES = ("api", "catalog", "config", "core", "feeds", "ils", "imports", "matching", "records")

# What the leading arguments of each marker are.
_SINGLE, _COUNTED = ("text",), ("text", "plural")
MARKERS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("_", "gettext", "gettext_lazy", "gettext_noop", "Message"), _SINGLE),
    **dict.fromkeys(("ngettext", "ngettext_lazy", "plural_message"), _COUNTED),
    **dict.fromkeys(("pgettext", "pgettext_lazy", "context_message"), ("context", *_SINGLE)),
    **dict.fromkeys(("npgettext", "npgettext_lazy"), ("context", *_COUNTED)),
}
# Data that Dovetail installs, and the keys in it whose text is shown through gettext.
SHIPPED = {
    "catalog/shipped_indexes.toml": ("label", "description"),
    "imports/shipped_overlay_sets.toml": ("description",),
    "matching/shipped_likeness.json": ("description",),
    "matching/shipped_rules.json": ("description",),
}
# Unfold's catalogues lack some of our languages. These are its parts that the site uses.
_UNFOLD = ("*.py", "admin", "templatetags", "templates", "contrib/filters")

_LITERAL = r"""u?(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_CALL = re.compile(rf"\b(?:n?p?gettext|_)\({_LITERAL}(?:, {_LITERAL})*")


@dataclass(frozen=True, slots=True, order=True)
class Source:
    """An English string. Its `text` and `context` identify it."""

    text: str
    context: str = ""
    plural: str = ""

    @property
    def key(self) -> tuple[str, str]:
        return self.text, self.context


def sources(languages: Iterable[str]) -> dict[Source, list[str]]:
    """All that a catalogue must hold, each with the files that use it."""
    found = [
        (source, path.relative_to(ROOT).as_posix())
        for path in _files(ROOT, (*PACKAGES, "templates"))
        for source in in_file(path)
    ]
    for name, keys in SHIPPED.items():
        parse = json.loads if name.endswith(".json") else tomllib.loads
        data = parse((ROOT / name).read_text(encoding="utf-8"))
        found += [(Source(text), name) for text in _values(data, keys)]
    djangos = in_djangos_catalogues(languages)
    found += [
        (source, "unfold")
        for path in _files(Path(unfold.__file__).parent, _UNFOLD)
        for source in in_file(path)
        if source.key not in djangos
    ]
    # A text that is also counted somewhere has one entry, whose first form serves both uses.
    counted = {source.key: source for source, _place in found if source.plural}
    places: dict[Source, set[str]] = {}
    for source, place in found:
        places.setdefault(counted.get(source.key, source), set()).add(place)
    return {source: sorted(places[source]) for source in sorted(places)}


def in_file(path: Path) -> Iterator[Source]:
    text = path.read_text(encoding="utf-8")
    return in_python(text) if path.suffix == ".py" else in_template(text)


def in_python(code: str) -> Iterator[Source]:
    for node in ast.walk(ast.parse(code)):
        if not isinstance(node, ast.Call):
            continue
        parts = MARKERS.get(getattr(node.func, "id", None) or getattr(node.func, "attr", ""), ())
        given = {
            part: argument.value
            for part, argument in zip(parts, node.args, strict=False)
            if isinstance(argument, ast.Constant) and isinstance(argument.value, str)
        }
        if len(given) == len(parts) and given.get("text"):
            yield Source(given["text"], given.get("context", ""), given.get("plural", ""))


def in_template(template: str) -> Iterator[Source]:
    # Django blanks out all but the marked strings, and writes those as calls.
    for call in _CALL.findall(templatize(template)):
        yield from in_python(f"{call})")


def in_djangos_catalogues(languages: Iterable[str]) -> set[tuple[str, str]]:
    """The keys of the strings that Django itself translates into every one of the languages."""
    return set.intersection(*({each.key for each in djangos(code)} for code in languages))


def djangos(language: str) -> Iterator[Source]:
    for app in ("conf", "contrib/admin", "contrib/auth", "contrib/humanize"):
        folder = Path(django.__file__).parent / app / "locale"
        catalogue = gettext.translation("django", folder, [language], fallback=True)
        for key in getattr(catalogue, "_catalog", ()):
            counted = isinstance(key, tuple)
            context, _mark, text = (key[0] if counted else key).rpartition("\x04")
            if text:
                yield Source(text, context, text if counted else "")


def _files(root: Path, patterns: Iterable[str]) -> Iterator[Path]:
    for pattern in patterns:
        for top in root.glob(pattern):
            for path in top.rglob("*") if top.is_dir() else [top]:
                if path.suffix in (".py", ".html", ".txt") and "migrations" not in path.parts:
                    yield path


def _values(data: object, keys: tuple[str, ...]) -> Iterator[str]:
    if isinstance(data, dict):
        yield from (data[key] for key in keys if data.get(key) and isinstance(data[key], str))
        data = list(data.values())
    if isinstance(data, list):
        for each in data:
            yield from _values(each, keys)
