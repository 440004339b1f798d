import io
import json

from django.core.management import call_command

from imports.models import Batch, ModificationTemplate
from matching.models import Matcher
from tests.builders import book, isbn
from tests.fixtures import as_file


def run(*arguments):
    out = io.StringIO()
    call_command(*map(str, arguments), "--json", stdout=out, stderr=io.StringIO())
    return json.loads(out.getvalue())


def test_koha_s_scripts_work_with_their_own_flags(catalog, tmp_path):
    (path := tmp_path / "v.mrc").write_bytes(as_file(book("952 $pB1", isbn=isbn(1))).read())
    Matcher.objects.filter(code="ISSN").update(koha_id=1)
    ModificationTemplate.objects.create(name="Tidy")
    common = ["--file", path, "--format", "ISO2709", "--encoding", "UTF-8", "--match", 1]
    run("stage", *common, "--no-replace", "--no-create", "--comment", "May")
    number = run("stage", *common, "--add-items", "--marcmodtemplate", "Tidy")["batch"]
    fields = ("on_match", "no_match", "item_action", "comment")
    assert list(Batch.objects.order_by("id").values_list(*fields)) == [
        ("ignore", "ignore", "ignore", "May"),
        ("replace", "add", "always_add", ""),
    ]
    batch = Batch.objects.get(pk=number)
    assert (batch.rule_code, batch.template_dump["name"]) == ("ISSN", "Tidy")

    assert run("commit", "--batch-number", number, "--framework", "FA")["added"] == 1
    assert [each["batch"] for each in run("commit", "--list-batches")] == [number - 1]
    assert run("commit", "--batch-number", number, "--revert")["removed"] == 1
