"""One language's translations: a .po file to edit, and the .mo file that Django reads."""

import re
from collections.abc import Iterable, Sequence
from hashlib import sha256
from pathlib import Path

import polib
from django.utils.translation import to_locale

from config.languages.extracting import Source

_PLURAL_FORMS = {"fr": "nplurals=2; plural=(n > 1);"}


def short_name(source: Source) -> str:
    """Stands for the string in a batch of translations."""
    return sha256("\x04".join(source.key).encode()).hexdigest()[:8]


def source_of(entry: polib.POEntry) -> Source:
    return Source(entry.msgid, entry.msgctxt or "", entry.msgid_plural)


def forms_of(entry: polib.POEntry) -> list[str]:
    if entry.msgid_plural:
        return [form for _number, form in sorted(entry.msgstr_plural.items())]
    return [entry.msgstr]


class Catalogue:
    def __init__(self, folder: Path, language: str) -> None:
        self.language = language
        self.path = folder / to_locale(language) / "LC_MESSAGES" / "django.po"
        self.compiled = self.path.with_suffix(".mo")
        # An entry on one line, in a fixed order and with no line numbers, merges well.
        if self.path.exists():
            self.entries = polib.pofile(str(self.path), wrapwidth=0)
            return
        self.entries = polib.POFile(wrapwidth=0)
        self.entries.header = "Model-translated. Corrections are welcome: see docs/languages.md."
        self.entries.metadata = {
            "Project-Id-Version": "Dovetail",
            "Language": to_locale(language),
            "MIME-Version": "1.0",
            "Content-Type": "text/plain; charset=UTF-8",
            "Content-Transfer-Encoding": "8bit",
            "Plural-Forms": _PLURAL_FORMS.get(language, "nplurals=2; plural=(n != 1);"),
        }

    def forms_needed(self, source: Source) -> int:
        found = re.search(r"nplurals=(\d+)", self.entries.metadata["Plural-Forms"])
        return int(found[1]) if found and source.plural else 1

    def by_source(self) -> dict[Source, polib.POEntry]:
        return {source_of(entry): entry for entry in self.entries if not entry.obsolete}

    def update(self, sources: Iterable[Source]) -> None:
        """Add the new strings, and drop those that are no longer used."""
        known = self.by_source()
        self.entries[:] = [known.get(each) or self._blank(each) for each in sorted(sources)]

    def _blank(self, source: Source) -> polib.POEntry:
        entry = polib.POEntry(
            msgid=source.text, msgctxt=source.context or None, msgid_plural=source.plural
        )
        put(entry, [""] * self.forms_needed(source))
        return entry

    def save(self) -> None:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        self.entries.save(str(self.path), newline="\n")
        self.compiled.write_bytes(self.entries.to_binary())


def put(entry: polib.POEntry, forms: Sequence[str]) -> None:
    if entry.msgid_plural:
        entry.msgstr_plural = dict(enumerate(forms))
    else:
        (entry.msgstr,) = forms
    entry.flags = [flag for flag in entry.flags if flag != "fuzzy"]
