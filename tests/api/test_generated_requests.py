"""No request, however odd, gets a server error. The application runs in this process."""

import json
import re
from urllib.parse import quote

import pytest
import schemathesis
from django.core import signals
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.handlers.wsgi import WSGIHandler
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import response_schema_conformance

from api.models import Token
from api.v1.batches import Settings
from api.v1.root import api as root
from feeds.models import Collection, Feed
from imports.models import Job
from tests.builders import book
from tests.fixtures import as_file

AWKWARD = ["\0", "a\0b", "\ud800", 2**31, 2**63 - 1, 2**63, 10**40, -(10**40), "9" * 5000]


@pytest.fixture
def application():
    # As with Django's test client, a request must not close the test's own connection.
    both = (signals.request_started, signals.request_finished)
    for signal in both:
        signal.disconnect(close_old_connections)
    yield WSGIHandler()
    for signal in both:
        signal.connect(close_old_connections)


@pytest.fixture
def existing(batch, catalog):
    # With no address, so that no generated request makes it ask a server.
    feed = Feed.objects.create(name="Salt", collection=Collection.named("Salt"), new_files="*")
    return {
        "collection_id": feed.collection_id,
        "feed_id": feed.pk,
        "file_id": feed.files.create(name="a.mrc", size=1, state="failed").pk,
        "batch_id": batch.pk,
        "position": 3,
        "send_id": 1,
        "download_id": 1,
        "part": "new",
        "job_number": Job.objects.create(kind="sync", state="failed").pk,
        "code": "ISBN",
        "record_id": min(catalog.contents()),
    }


def test_schemathesis_finds_no_server_error(librarian, application, existing):
    schema = schemathesis.openapi.from_dict(json.loads(json.dumps(root.get_openapi_schema())))
    schema.app = application
    headers = {"Authorization": f"Bearer {Token.issue(librarian, 'test')[1]}"}
    statuses = set()

    for found in schema.get_all_operations():
        cases = [found.ok().as_strategy(generation_mode=mode) for mode in GenerationMode]

        @seed(1)
        @settings(
            max_examples=10,
            deadline=None,
            database=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        )
        @given(st.one_of(cases), st.booleans())
        def send(case, stray):
            if not stray:
                case.path_parameters = {name: existing[name] for name in case.path_parameters}
            with transaction.atomic():
                response = case.call(headers=headers)
                transaction.set_rollback(True)
            case.validate_response(response, [not_a_server_error, response_schema_conformance])
            statuses.add(response.status_code)

        send()

    assert statuses >= {200, 202, 404, 409, 422}


@pytest.mark.parametrize("value", AWKWARD, ids=lambda value: ascii(value)[:12])
def test_huge_numbers_and_nuls_get_no_server_error_anywhere(api, existing, value):
    """The test client raises whatever would have been a 500."""
    quoted = quote(str(value), errors="surrogatepass")
    for path, methods in root.get_openapi_schema()["paths"].items():
        for method, operation in methods.items():
            for parameter in operation["parameters"]:
                name = parameter["name"]
                address = path.format_map(existing | {name: quoted})
                address += f"?q=salt&{name}={quoted}"
                response = api.generic(method, address, "020 $a 1", "text/plain")
                assert response.status_code < 500

    for name in Settings.model_fields:
        file = SimpleUploadedFile("a.mrc", as_file(book()).read())
        text = str(value).encode(errors="replace").decode()
        assert api.post("/api/v1/batches", {"file": file, name: text}).status_code in (202, 422)

    here = f"/api/v1/batches/{existing['batch_id']}"
    component = {"tag": "020", "subfields": "a", "offset": 0, "length": 0, "norms": ["none"]}
    point = {"index": "isbn", "score": 1, "components": [component]}
    rule = {"code": "ISBN", "description": "d", "threshold": 1, "matchpoints": [point]}
    decision = {"action": "replace", "target_id": existing["record_id"], "target_digest": "1"}
    for method, address, body in (
        ("PUT", "/api/v1/rules/ISBN", rule | {"revision": 1}),
        ("PUT", f"{here}/records/3/decision", decision),
        ("POST", f"{here}/decisions", {"action": "add", "text": "a", "low": 1, "tag": "500"}),
    ):
        text = json.dumps(body)
        for old in re.finditer(r'(?<=: )("\w+"|\d+)', text):
            changed = text[: old.start()] + json.dumps(value) + text[old.end() :]
            with transaction.atomic():
                assert api.generic(method, address, changed, "application/json").status_code < 500
                transaction.set_rollback(True)
