"""Text that a template does not mark, also in the branches that no test draws."""

import re

import pytest
from django.conf import settings
from django.template.base import Lexer, TokenType

from tests.languages import pseudo

FOLDER = settings.BASE_DIR / "templates"
# Text handed to a filter or an included template. A capital tells it from a code or a class.
_ARGUMENT = re.compile(r"""(?:default|default_if_none|yesno):["']([A-Z][^"']*)|\w="([A-Z][^"]*)""")


def unmarked(template):
    parts, closing = [], None
    for token in Lexer(template).tokenize():
        tag = token.contents.partition(" ")[0] if token.token_type is TokenType.BLOCK else ""
        if closing:
            closing = None if tag == closing else closing
        elif token.token_type is TokenType.TEXT:
            parts.append(token.contents)
        elif token.token_type is not TokenType.COMMENT:
            closing = f"end{tag}" if tag in ("blocktranslate", "blocktrans", "comment") else None
            given = ("".join(each) for each in _ARGUMENT.findall(token.contents))
            yield from (each for each in given if re.search("[a-z]{2}", each))
            parts.append(" ")
    yield from pseudo.Reader([], pseudo.NAMES).english_on(f"<div>{''.join(parts)}</div>")


def test_every_template_marks_its_text():
    left = [
        f"{path.relative_to(FOLDER)}: {text}"
        for path in sorted(FOLDER.rglob("*.*"))
        for text in unmarked(path.read_text(encoding="utf-8"))
    ]
    assert not left, "\n".join(left)


@pytest.mark.parametrize(
    ("template", "found"),
    [
        ("<p>{% if a %}Save{% endif %}</p>", ["Save"]),
        ('<a title="Next page">{{ n }}</a>', ["Next page"]),
        ('<input type="submit" value="Go on">', ["Go on"]),
        ('{{ name|default:"No name" }}', ["No name"]),
        ('{% include "a.html" with label="Our record" %}', ["Our record"]),
        ('<p class="wide">{% translate "Save" %} <code>and</code> ISBN {# why #}</p>', []),
        ("{% blocktranslate %}by {{ person }}{% endblocktranslate %}", []),
    ],
)
def test_unmarked_text_is_found(template, found):
    assert list(unmarked(template)) == found


def test_data_passes_only_in_its_own_order():
    reader = pseudo.Reader(["10\x1faThe roads of salt"])
    page = (
        f"<p>{pseudo.translated('Title')}: The roads of salt</p><p>roads of sa…</p><p>of roads</p>"
    )
    assert list(reader.english_on(page)) == ["of roads"]


def test_a_decimal_comma_in_a_drawing_is_found():
    page = '<div style="width: 0,5em"><svg><line x1="1,5"/><polyline points="1,2 3,4"/></svg></div>'
    assert list(pseudo.localised_figures(page)) == ['style="width: 0,5em"', 'x1="1,5"']
