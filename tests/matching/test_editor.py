import lxml.html
import pytest
from django.urls import reverse

from catalog.models import Index
from matching.models import Matcher
from matching.views.editor import draft
from matching.views.editor.forms.rule import RuleForm
from tests.rules import check, part, point, rule

pytestmark = pytest.mark.django_db

FULL = rule(
    point("isbn"),
    point("title", part("245", "ab", 0, 20, ["NACO", "remove_spaces"]), part("008", "", 7, 4)),
    check(part("264", "c"), part("260", "c"), pass_when_missing=True),
    check(part("245", "a")),
)


def url(name, *args):
    return reverse(f"admin:matching_matcher_{name}", args=args)


def posted(tree, prefix=""):
    """A draft as the browser sends it."""
    flat = {}
    for name, value in tree.items():
        if isinstance(value, list):
            for n, entry in enumerate(value):
                flat |= posted(entry, f"{prefix}{name}-{n}-")
        else:
            flat[prefix + name] = str(value)
    return flat


def typed(matcher, **changes):
    tree = draft.from_rule(matcher.rule, Index.objects.definitions())
    return posted(tree | {"revision": matcher.revision}) | changes


def test_a_rule_comes_through_the_editor_unchanged(librarian_client):
    assert librarian_client.post(url("add"), typed(FULL)).status_code == 302
    assert Matcher.by_code("TEST").rule == FULL.rule


def test_entries_are_added_moved_and_removed():
    indexes = Index.objects.definitions()
    tree = draft.from_post(typed(FULL))
    for instruction in (
        "down:matchpoints-1-components-0-norms-0",
        "up:matchpoints-1",
        "remove:checks-0",
        "add:checks-0-source-0-norms",
        "remove:checks-7",
    ):
        draft.edit(tree, instruction, indexes)
    edited = RuleForm(tree, indexes).value()
    assert [point.index for point in edited.matchpoints] == ["title", "isbn"]
    assert edited.matchpoints[0].components[0].norms == ("remove_spaces", "NACO")
    assert [check.target[0].norms for check in edited.checks] == [("NACO",)]


@pytest.mark.parametrize(
    ("change", "complaint"),
    [({"matchpoints-1-components-1-tag": "8"}, "is not a tag"), ({"code": "isbn"}, "already has")],
)
def test_a_failed_save_keeps_everything_typed(librarian_client, change, complaint):
    response = librarian_client.post(url("add"), typed(FULL, description="Half done", **change))
    assert complaint in response.text
    for kept in ('value="Half done"', 'value="ab"', 'value="260"', '"remove_spaces" selected'):
        assert kept in response.text
    assert not Matcher.objects.filter(description="Half done").exists()


def test_the_second_of_two_people_saving_is_told_and_loses_nothing(
    librarian_client, administrator_client
):
    matcher = Matcher.by_code("ISBN")
    administrator_client.post(url("change", matcher.pk), typed(matcher, description="First"))
    response = librarian_client.post(url("change", matcher.pk), typed(matcher, description="Next"))
    assert "somebody else saved this rule" in response.text
    assert "by administrator" in response.text
    assert 'value="Next"' in response.text
    assert Matcher.by_code("ISBN").description == "First"


def test_saving_a_rule_that_was_deleted_meanwhile_keeps_the_typing(librarian_client):
    matcher = Matcher.by_code("ISBN")
    mine = typed(matcher, description="Still mine")
    librarian_client.post(url("delete", matcher.pk))
    assert 'value="Still mine"' in librarian_client.post(url("change", matcher.pk), mine).text


def test_revisions_are_compared_and_restored(librarian_client):
    matcher = Matcher.by_code("ISBN")
    librarian_client.post(url("change", matcher.pk), typed(matcher, threshold="900"))
    history = librarian_client.get(url("history", matcher.pk)).text
    assert "<del>Threshold: 1000</del>" in history
    assert "<ins>Threshold: 900</ins>" in history
    librarian_client.post(url("restore", matcher.pk, 1))
    matcher.refresh_from_db()
    assert (matcher.threshold, matcher.revision) == (1000, 3)


def test_a_row_is_added_by_name_and_changes_places_within_its_group(librarian_client):
    def redrawn(form, instruction):
        return librarian_client.post(url("redraw"), form | {"edit": instruction}).context

    form = typed(rule(comparisons=[{"element": each} for each in ("title", "date", "part")]))
    shown = redrawn(form, "swap:comparisons-2:comparisons-0")["comparisons"]
    assert [(group, [row.name for row, *_ in rows]) for group, rows in shown] == [
        ("titles", ["part", "title"]),
        ("edition and imprint", ["date"]),
    ]
    [point] = redrawn(form, "add:matchpoints:issn")["form"].value().matchpoints
    assert (point.index, point.components) == ("issn", ())


def test_a_copy_starts_from_the_original(librarian_client):
    response = librarian_client.get(url("add"), {"copy": Matcher.by_code("OCLC").pk})
    assert 'value="OCLC-COPY"' in response.text
    assert "Matches on OCLC number alone." in response.text


def test_staff_may_look_and_try_but_not_change(staff_client):
    matcher = Matcher.by_code("ISBN")
    assert staff_client.get(url("change", matcher.pk)).status_code == 200
    assert staff_client.post(url("words"), typed(matcher)).status_code == 200
    for address in (
        url("add"),
        url("change", matcher.pk),
        url("delete", matcher.pk),
        url("restore", matcher.pk, 1),
    ):
        assert staff_client.post(address, typed(matcher, threshold="1")).status_code == 403


def test_the_bench_shows_each_step_of_a_key_and_names_a_bad_line(librarian_client):
    def bench(text):
        return librarian_client.post(url("try"), typed(FULL, incoming=text)).text

    assert "The Salt-roads → thesaltroads → <code>thesaltroads</code>" in bench(
        "245 $aThe Salt-roads"
    )
    assert "gives no key" in bench("020 $a0060404532")
    assert "Line 1" in bench("Salt roads")


def as_drawn(response):
    """What a browser would send of the editor's form, untouched."""
    [form] = lxml.html.fromstring(response.text).xpath("//form[@id='rule']")
    return dict(form.form_values())


def test_saving_any_rule_as_the_page_shows_it_changes_nothing(librarian_client):
    rule(
        point("cnum"),
        {"index": "isbn", "score": 5, "keys_from": "isbn-cancelled"},
        comparisons=[
            {"element": "362$a", "missing": -5, "hold": ["same", "missing"], "excused": ["close"]},
            {"element": "extent", "same": 1200, "materials": ["map", "sound"]},
        ],
        identified_by=["name", "series"],
        allow_habits=True,
        find_related=True,
    ).store()
    for matcher in Matcher.objects.all():
        form = as_drawn(librarian_client.get(url("change", matcher.pk)))
        page = librarian_client.post(url("change", matcher.pk), form, follow=True).text
        assert f"Nothing has changed, so {matcher.code} stays at revision 1." in page
        saved = Matcher.fetch(matcher.pk)
        assert (saved.rule, saved.revision) == (matcher.rule, 1)


def test_a_bad_value_in_a_comparison_is_named_under_its_row(librarian_client):
    form = typed(rule(comparisons=[{"element": "date"}]), **{"comparisons-0-same": "1.5"})
    response = librarian_client.post(url("add"), form)
    assert "Same: Enter a whole number." in response.text
    assert as_drawn(response)["comparisons-0-same"] == "1.5"
