"""What can be wrong with a catalogue."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from config.languages.catalogues import Catalogue, forms_of
from config.languages.extracting import Source

PLACEHOLDER = re.compile(r"%%|%(?:\(\w+\))?[-+#0]*\d*(?:\.\d+)?[sdrfgi]|\{\w*(?:[:!][^{}]*)?\}")
TAG = re.compile(r"</?[a-zA-Z][^<>]*>")


def faults(catalogue: Catalogue, sources: Collection[Source]) -> Iterator[str]:
    entries = catalogue.by_source()
    for source in sources:
        entry = entries.get(source)
        if entry is None or not any(forms_of(entry)):
            yield f"missing: {source.text!r}"
        elif entry.fuzzy:
            yield f"fuzzy: {source.text!r}"
        elif fault := mismatch(source, forms_of(entry), catalogue.forms_needed(source)):
            yield f"{fault}: {source.text!r}"
    for source in sorted(entries.keys() - set(sources)):
        yield f"no longer used: {source.text!r}"
    compiled = catalogue.compiled
    if not compiled.exists() or compiled.read_bytes() != catalogue.entries.to_binary():
        yield f"out of date: {compiled.name}"


def mismatch(source: Source, forms: Sequence[str], needed: int) -> str:
    """Why the translation would break a page or lose a value, if it would."""
    if len(forms) != needed or not all(form.strip(" \n") for form in forms):
        return f"needs {needed} form(s)"
    for number, form in enumerate(forms):
        # A singular may show the count where the English says "one".
        models = [source.text] if number == 0 else []
        models += [source.plural] if source.plural else []
        if all(_placeholders(form) != _placeholders(model) for model in models):
            return "placeholders differ"
        if all(Counter(TAG.findall(form)) != Counter(TAG.findall(model)) for model in models):
            return "HTML tags differ"
        # Templates trust a translation: one sign would start a placeholder, one end an attribute.
        for sign, instead in (("%", "%%"), ('"', "typographic quotes")):
            if sign in _prose(form) and sign not in _prose(source.text):
                return f"has a bare {sign} (write {instead})"
    return ""


def _placeholders(text: str) -> tuple[set[str], list[str]]:
    """Those with a name may move and repeat. The others must keep their order."""
    found = [each for each in PLACEHOLDER.findall(text) if each != "%%"]
    named = {each for each in found if re.match(r"%\(|\{\w", each)}
    return named, [each for each in found if each not in named]


def _prose(text: str) -> str:
    return PLACEHOLDER.sub("", TAG.sub("", text))
