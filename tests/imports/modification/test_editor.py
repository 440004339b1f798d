from django.urls import reverse

from imports.models import ModificationTemplate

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
