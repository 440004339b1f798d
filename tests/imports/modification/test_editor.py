from datetime import date

import pytest
from django.urls import reverse

from imports.admin.template_ready_steps import READY_STEPS
from imports.models import ModificationTemplate
from records.modification.template import Template
from records.text import from_text
from tests.fixtures import stage

DELETE = {"action": "delete_field", "tag": "9XX"}
ADD = {"action": "add_field", "tag": "590", "subfield": "a", "value": "Weekly load"}
SPECIMEN = "245 10 $aSalt roads\n901 $aVendor data"


def url(name, *args):
    return reverse(f"admin:imports_modificationtemplate_{name}", args=args)


def form(*steps):
    data = {
        "name": "Vendor",
        "specimen": SPECIMEN,
        "steps-TOTAL_FORMS": len(steps),
        "steps-INITIAL_FORMS": sum("id" in step for step in steps),
    }
    usual = {"action": "", "position": 0, "comparison": "exists"}
    usual |= {"first_only": False, "to_new_field": False, "if_pattern": False}
    for number, step in enumerate(steps):
        data |= {f"steps-{number}-{key}": value for key, value in (usual | step).items()}
    return data


def test_steps_are_saved_as_arranged_with_new_ones_last(administrator_client):
    administrator_client.post(url("add"), form(DELETE, ADD, {}))
    template = ModificationTemplate.objects.get()
    first, second = template.steps.all()
    steps = DELETE | {"id": first.pk, "position": 1}, ADD | {"id": second.pk}
    administrator_client.post(url("change", template.pk), form(*steps, DELETE | {"tag": "029"}))
    assert [step.place.tag for step in template.value().steps] == ["590", "9XX", "029"]
    assert "2. Delete 9XX." in administrator_client.get(url("changelist")).text


def test_a_branch_code_is_refused_at_save(administrator_client):
    response = administrator_client.post(url("add"), form(ADD | {"value": "__BRANCHCODE__"}))
    assert "Dovetail has no branches" in response.text
    assert not ModificationTemplate.objects.exists()


def test_the_preview_runs_unsaved_steps(administrator_client):
    data = form(DELETE, ADD, {}, DELETE | {"tag": "245", "DELETE": "on"})
    text = administrator_client.post(url("preview"), data).text
    assert "Add a new 590$a “Weekly load”." in text
    assert "0 changed, 1 added, 1 removed" in text


def test_the_preview_names_a_mistake_in_a_step_or_the_record(administrator_client):
    data = form(DELETE | {"tag": "24"})
    assert "“24” is not a tag" in administrator_client.post(url("preview"), data).text
    data = form(DELETE) | {"specimen": "Salt roads"}
    assert "Line 1:" in administrator_client.post(url("preview"), data).text


def test_staff_preview_the_saved_steps(staff_client):
    template = ModificationTemplate.objects.create(name="Vendor")
    template.steps.create(**DELETE)
    assert url("preview", template.pk) in staff_client.get(url("change", template.pk)).text
    response = staff_client.post(url("preview", template.pk), {"specimen": SPECIMEN})
    assert "1 removed" in response.text


PROXY = "https://proxy.example.org/login?url="
LINK = "856 40 $uhttp://old.example.org/1"
FIXED = "008 200101s2020    xx      {}     000 0 eng d"
# For each ready step: what is typed, some fields before, and the same afterwards.
READY = [
    (
        PROXY,
        f"{LINK}\n856 40 $u{PROXY}http://b.org",
        f"856 40 $u{PROXY}http://old.example.org/1\n856 40 $u{PROXY}http://b.org",
    ),
    ("Read", f"{LINK}$yGo\n856 42 $zGone", f"{LINK}$yRead\n856 42 $zGone"),
    ("Ours", "590 $aOther", "590 $aOurs\n590 $aOther"),
    ("", "500 $aStays\n938 $aVendor", "500 $aStays"),
    ("", "650 _0 $aSalt\n651 _7 $aOhio$2fast", "650 _0 $aSalt"),
    ("(V)", "001 17\n035 $a(X)1", "001 17\n035 $a(V)17\n035 $a(X)1"),
    ("", FIXED.format(" "), FIXED.format("o")),
    ("old.", f"{LINK}$zold.", "856 40 $uhttp://example.org/1$zold."),
]


def applied(template, text):
    return Template.load(template.dump()).apply(from_text(text), today=date(2020, 1, 1))


@pytest.mark.parametrize(("ready", "case"), list(zip(READY_STEPS, READY, strict=True)))
def test_each_ready_step_does_what_it_says_with_no_pattern(administrator_client, ready, case):
    typed, before, after = case
    step = ready.inputs | ({ready.asks: typed} if ready.asks else {})
    assert administrator_client.post(url("add"), form(step)).status_code == 302
    template = ModificationTemplate.objects.get().value()
    assert template.steps[0].substitution is None
    assert applied(template, before).fields == from_text(after).fields


def test_a_proxy_a_suffix_and_a_note_are_not_doubled_by_a_second_run(administrator_client):
    link = {"tag": "856", "subfield": "u"}
    steps = [
        link | {"action": "prefix_value", "value": PROXY},
        link | {"action": "suffix_value", "value": "?site=$1"},
        ADD | {"action": "add_field_once"},
    ]
    administrator_client.post(url("add"), form(*steps))
    template = ModificationTemplate.objects.get().value()
    once = applied(template, LINK)
    assert once.values("856", "u") == [f"{PROXY}http://old.example.org/1?site=$1"]
    assert template.apply(once, today=date(2020, 1, 1)) == once


@pytest.mark.parametrize(
    ("step", "complaint"),
    [
        ({"action": "prefix_value", "tag": "856", "value": "x"}, "Say which subfield"),
        ({"action": "replace_text", "tag": "856"}, "Give the text"),
        ({"action": "set_position", "tag": "008", "value": "o"}, "Give the position"),
        ({"action": "set_position", "tag": "LDR", "value": "o", "start": 24}, "from 0 to 23"),
        ({"action": "copy_field", "tag": "650", "to_tag": "690", "prefix": "x"}, "one value"),
    ],
)
def test_an_incomplete_text_step_is_explained(administrator_client, step, complaint):
    assert complaint in administrator_client.post(url("preview"), form(step)).text


def test_with_no_record_chosen_the_preview_finds_one_that_changes(administrator_client):
    stage(from_text("245 10 $aTides"), from_text(SPECIMEN))
    page = administrator_client.post(url("preview"), form(DELETE) | {"specimen": ""}).text
    assert "tried on “Salt roads”" in page
    assert "1 removed" in page
