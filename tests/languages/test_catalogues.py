"""The tools that keep the translations, and that their check can fail."""

import gettext
import json

import pytest

from config.languages import checking, extracting
from config.languages.__main__ import main
from config.languages.catalogues import Catalogue, put, short_name
from config.languages.extracting import Source

SAVE = Source("Save <b>%(name)s</b>")
COUNT = Source("One record", plural="%(count)s records")
GERMAN = {SAVE: ["<b>%(name)s</b> sichern"], COUNT: ["%(count)s Satz", "%(count)s Sätze"]}


@pytest.fixture
def catalogue(tmp_path):
    made = Catalogue(tmp_path, "de")
    made.update(GERMAN)
    for source, entry in made.by_source().items():
        put(entry, GERMAN[source])
    made.save()
    return Catalogue(tmp_path, "de")


def faults(catalogue, sources=GERMAN):
    return [each.partition(":")[0] for each in checking.faults(catalogue, sources)]


def test_python_is_read_for_every_marker():
    code = """
_("a " "b"), ngettext("c", "cs", n), translation.pgettext("verb", "d"), _(name), print("e")
Message("f %(x)s", x=gettext_noop("g")), plural_message("h", "hs", count=1)
"""
    assert sorted(extracting.in_python(code)) == [
        *(Source("a b"), Source("c", plural="cs"), Source("d", "verb")),
        *(Source("f %(x)s"), Source("g"), Source("h", plural="hs")),
    ]


def test_a_template_is_read_as_django_looks_it_up():
    template = """{% translate "It's 5%" %} {{ a|default:_("b") }}
    {% translate "c" context "verb" %}
    {% blocktranslate trimmed count n=n %} One
      "d" {% plural %}{{ n }} ds{% endblocktranslate %} gettext('no')"""
    assert list(extracting.in_template(template)) == [
        *(Source("It's 5%%"), Source("b"), Source("c", "verb")),
        Source('One "d"', plural="%(n)s ds"),
    ]


def test_a_complete_catalogue_passes_and_python_reads_it(catalogue, tmp_path):
    assert faults(catalogue) == []
    compiled = gettext.translation("django", tmp_path, ["de"])
    assert compiled.ngettext(COUNT.text, COUNT.plural, 2) == "%(count)s Sätze"


def test_a_new_string_and_a_dropped_one_fail(catalogue):
    assert faults(catalogue, [SAVE, Source("New")]) == ["missing", "no longer used"]


def test_an_update_keeps_translations_and_drops_the_rest(catalogue):
    catalogue.update([SAVE, Source("New")])
    assert [(e.msgid, e.msgstr) for e in catalogue.entries] == [
        ("New", ""),
        (SAVE.text, *GERMAN[SAVE]),
    ]


def test_a_fuzzy_translation_fails(catalogue):
    catalogue.by_source()[SAVE].flags.append("fuzzy")
    catalogue.save()
    assert faults(catalogue) == ["fuzzy"]


def test_a_correction_that_was_not_compiled_fails(catalogue):
    put(catalogue.by_source()[SAVE], ["<b>%(name)s</b> speichern"])
    assert faults(catalogue) == ["out of date"]


@pytest.mark.parametrize(
    ("source", "forms", "fault"),
    [
        (SAVE, [""], "missing"),
        (SAVE, ["<b>%(Name)s</b>"], "placeholders differ"),
        (SAVE, ["<b>%(name)d</b>"], "placeholders differ"),
        (SAVE, ["<i>%(name)s</i>"], "HTML tags differ"),
        (SAVE, ["<b>%(name)s</b> 5 %"], "has a bare % (write %%)"),
        (SAVE, ['"<b>%(name)s</b>"'], 'has a bare " (write typographic quotes)'),
        (COUNT, ["Ein Satz", "Sätze"], "placeholders differ"),
        (COUNT, ["Ein Satz", ""], "needs 2 form(s)"),
    ],
)
def test_a_translation_that_would_break_a_page_fails(catalogue, source, forms, fault):
    put(catalogue.by_source()[source], forms)
    catalogue.save()
    assert faults(catalogue) == [fault]


def test_a_translator_takes_a_batch_and_hands_it_back(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(extracting, "sources", lambda _: {each: ["a.py"] for each in GERMAN})
    assert main(["todo", "de", "--limit", "1"], tmp_path) == 0
    assert json.loads(capsys.readouterr().out)["id"] == short_name(SAVE)

    batch = tmp_path / "batch.json"
    batch.write_text(json.dumps({short_name(SAVE): "Sichern", short_name(COUNT): GERMAN[COUNT]}))
    assert main(["fill", "de", str(batch)], tmp_path) == 1
    assert "1 of 2 strings left" in capsys.readouterr().out
    assert main(["check"], tmp_path) == 1

    batch.write_text(json.dumps({short_name(each): GERMAN[each] for each in GERMAN}))
    assert [main(["fill", each, str(batch)], tmp_path) for each in ("de", "fr")] == [0, 0]
    assert main(["check"], tmp_path) == 0
