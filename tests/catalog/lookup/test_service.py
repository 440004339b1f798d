import pytest
from django.contrib.auth.models import User

from catalog.lookup.schemes import LookupScore
from catalog.models import Index
from tests.builders import book, isbn

BOOK = "oclc=6861637&isbn=0060404531&isbn=9780060404536"


@pytest.fixture(autouse=True)
def numbers(catalog):
    return catalog.add(
        book("010 $a   77906307 ", "035 $a(OCoLC)4667523", "974 $umdp.39015000000490$ric"),
        book(
            "010 $a   80024367 ",
            "020 $a0060404531 (pbk.)",
            "020 $a9780060404536",
            "035 $a(OCoLC)ocm06861637",
            "035 $asdr-wu1000063",
            "974 $umdp.39015000000482$ric",
        ),
    )


def hits(client, query):
    return client.get(f"/api/lookup?{query}").json()["result"]["1"]


def figures(found):
    return [(hit["score"], hit["matchedItems"], hit["matchPercentage"]) for hit in found]


def post(client, body):
    return client.post("/api/lookup", body, content_type="application/json")


@pytest.mark.parametrize("path", ["/api/lookup", "/cgi-bin/sdrsmd"])
def test_four_identifiers_of_one_book_score_225(staff_client, numbers, path):
    hit = {
        "record_id": numbers[1],
        "title": "Salt roads",
        "oclc": ["6861637"],
        "lccn": ["80024367"],
        "isbn": ["0060404531", "9780060404536"],
        "sdr": {
            "rights": "searchonly",
            "handle": "mdp.39015000000482",
            "mburl": "http://hdl.handle.net/2027/mdp.39015000000482",
        },
        "score": 225,
        "matchedItems": 4,
        "matchPercentage": 100,
    }
    answer = staff_client.get(f"{path}?id=1&lccn=80024367&{BOOK}").json()
    assert answer == {"error": None, "id": "1", "result": {"1": [hit]}}


def test_another_books_lccn_brings_that_book_second(staff_client):
    found = hits(staff_client, f"lccn=77906307&{BOOK}")
    assert figures(found) == [(150, 3, 75), (75, 1, 25)]
    assert "isbn" not in found[1]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("isbn=0060404531&isbn=0-06-040453-1", [(25, 1, 100)]),
        ("oclc=6861637&oclc=ocm06861637&isbn=&issn=+", [(100, 1, 100)]),
        ("oclc=6861637&isbn=123", [(100, 1, 50)]),
        ("sdr=wu1000063&handle=mdp.39015000000482", [(200, 2, 100)]),
        (
            "oclc=4667523&lccn=80024367&isbn=0060404531",
            [(100, 2, 67), (100, 1, 33)],
        ),
    ],
)
def test_values_are_counted_and_hits_ranked(staff_client, query, expected):
    assert figures(hits(staff_client, query)) == expected


def test_no_match_is_null_under_the_id_sent(staff_client):
    answer = staff_client.get("/api/lookup?id=b7&oclc=5").json()
    assert answer == {"error": None, "id": "b7", "result": {"b7": None}}


@pytest.mark.parametrize(
    ("lines", "also", "volume"),
    [
        (["856 $uexample.org/a"], "", None),
        (["856 $uhttps://hdl.handle.net/2027/uc1.b1"], "", ("uc1.b1", "searchonly")),
        (["974 $uuc1.b1$ric", "974 $uuc1.b2$rpdus"], "", ("uc1.b2", "full")),
        (["974 $uuc1.b1$ric", "974 $uuc1.b2$rpd"], "&handle=uc1.b1", ("uc1.b1", "searchonly")),
        (["974 $uuc1.b1$rcc-by-4.0"], "", ("uc1.b1", "full")),
        (["974 $uuc1.b1$rpd-pvt"], "", ("uc1.b1", "searchonly")),
    ],
)
def test_the_digitised_volume_comes_from_974_or_856(staff_client, catalog, lines, also, volume):
    catalog.add(book(*lines, isbn=isbn(1)))
    sdr = hits(staff_client, f"isbn={isbn(1)}{also}")[0]["sdr"]
    assert (sdr and (sdr["handle"], sdr["rights"])) == volume


def test_a_librarian_changes_a_score(librarian_client):
    row = LookupScore.objects.get(scheme="isbn")
    librarian_client.post(f"/catalog/lookupscore/{row.pk}/change/", {"points": 40})
    assert figures(hits(librarian_client, BOOK)) == [(180, 3, 100)]


def test_a_full_post_returns_every_match_in_four_queries(
    client, settings, catalog, django_assert_num_queries
):
    settings.DOVETAIL_PUBLIC_LOOKUP = True
    catalog.add(*[book(isbn=isbn(0))] * 120)
    queries = [{"id": f"q{n}", "isbn": isbn(n)} for n in range(999)] + [{"oclc": [6861637]}]
    with django_assert_num_queries(4):
        result = post(client, {"queries": queries}).json()["result"]
    assert (len(result["q0"]), result["q1"], len(result["1000"])) == (120, None, 1)


@pytest.mark.parametrize(
    ("body", "complaint"),
    [
        ("oclc=1", "not JSON"),
        ([], "no list of queries"),
        ({"queries": [3]}, "Query 1 is not an object"),
        ({"queries": [{"isbn": 9.78e12}]}, "string or a whole number"),
        ({"queries": [{"id": "a", "isbn": "12\0"}]}, "“a” has no usable identifier"),
        ({"queries": [{"id": "a", "oclc": 1}] * 2}, "repeats the id"),
        ({"queries": [{"oclc": 1}] * 1001}, "at most 1,000"),
    ],
)
def test_a_bad_post_is_explained(staff_client, body, complaint):
    response = post(staff_client, body)
    assert response.status_code == 400
    assert complaint in response.json()["error"]


@pytest.mark.parametrize("query", ["id=x", "id=x&isbn=123"])
def test_no_usable_identifier_is_a_400_in_the_envelope(staff_client, query):
    response = staff_client.get(f"/api/lookup?{query}")
    answer = response.json()
    assert (response.status_code, answer["id"], answer["result"]) == (400, "x", None)


def test_lookup_is_closed_by_default(client):
    response = client.get(f"/api/lookup?{BOOK}")
    assert (response.status_code, response.json()["result"]) == (401, None)
    assert "Access-Control-Allow-Origin" not in response
    client.force_login(User.objects.create_user("x"), "django.contrib.auth.backends.ModelBackend")
    assert client.get(f"/api/lookup?{BOOK}").status_code == 403


def test_public_lookup_allows_other_origins_without_credentials(client, settings):
    settings.DOVETAIL_PUBLIC_LOOKUP = True
    for response in (client.options("/api/lookup"), client.get(f"/api/lookup?{BOOK}")):
        assert response.status_code in (200, 204)
        assert response["Access-Control-Allow-Origin"] == "*"
        assert "Access-Control-Allow-Credentials" not in response
    assert client.get("/lookup/").status_code == 302


def test_an_index_being_rebuilt_refuses_only_what_needs_it(staff_client):
    Index.objects.filter(name="isbn").update(built_up_to=0)
    assert staff_client.get(f"/api/lookup?{BOOK}").status_code == 503
    assert staff_client.post("/lookup/", {"text": "0060404531"}).status_code == 503
    assert figures(hits(staff_client, "oclc=6861637")) == [(100, 1, 100)]
