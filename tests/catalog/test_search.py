import io
import json

import pytest
from django.core.management import call_command
from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from catalog.indexing import reindexing
from catalog.models import Index, StopWord
from catalog.search import type_ahead
from catalog.search.ccl import QueryError
from catalog.search.results import Results
from catalog.verification import faults
from records.reading import read
from records.record import Flavour
from records.text import from_text
from tests.builders import authority, book, isbn, marc
from tests.fixtures import Shelves, commit, revert, stage

BOOKS = [
    book("260 $bPub1", title="Notre-Dame de Paris", author="Hugo, Victor", year=1831),
    book(
        "260 $bPub2",
        "650 #0$aFrance$xHistory",
        title="Les Misérables",
        author="Hugo, Victor",
        year=2001,
    ),
    book(
        "260 $bPub3",
        "020 $z0060404531",
        title="Victor Hugo: a life",
        author="Paris, Anne",
        year=2000,
    ),
    book("500 $aEnds with Victor", "500 $aHugo starts", title="To be or not to be", year=1999),
    book(title="红楼梦研究", isbn=isbn(5), year=1985),
    book("035 $a(OCoLC)ocm0042", title="L'école du C++ :$bジャズの歴史", year=1990),
]


def found(query, sort="relevance"):
    return Results(query, sort).ids(100)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("author=HUGO", {1, 2}),
        ("author=“victor hugo”", {1, 2}),
        ('author="hugo" NOT title="paris"', {2}),
        ('publisher="pub1" OR publisher="pub2"', {1, 2}),
        ("publicationyear >= 2000", {2, 3}),
        ("ti=VICTOR HUGO and au=Paris", {3}),
        ("hugo", {1, 2, 3, 4}),
        ("pb=pub1 or pb=pub2 Or pb=pub3 OR yr=1999 or yr=1985 or yr=1990", {1, 2, 3, 4, 5, 6}),
        ("au=hugo or au=paris and yr>1900", {2, 3}),
        ("au=hugo or (au=paris and yr>1900)", {1, 2, 3}),
        ("ti=(paris or life) not au=paris", {1}),
        ("yr=1985-1999", {4, 5, 6}),
        ("yr=-1985", {1, 5}),
        ("yr,st-numeric,lt=1990", {1, 5}),
        ("yr<>2000 and au=paris", set()),
        ("ti=miser*", {2}),
        ("ti=miser?", {2}),
        ('ti="miser*"', set()),
        ("ti=MISÉRABLES", {2}),
        ('"victor hugo"', {3}),
        ("ti,phr=hugo victor", set()),
        ("ti,ext=les miserables", {2}),
        ("ti,ext=miserables", set()),
        ("ti,ext=l'école du c++", {6}),
        ("ti=paris %2 dame", {1}),
        ("ti=paris % dame", set()),
        ("ti=paris !2 dame", set()),
        ("nt=victor %9 hugo", set()),
        ("su=france history", {2}),
        ("ti,au=paris", {1, 3}),
        ("ti=红楼", {5}),
        ("ti=楼红", set()),
        ("ジャズ", {6}),
        ("ti=ecole c++", {6}),
        ("ti=the life of hugo", {3}),
        ('ti="to be or not to be"', {4}),
        ("ti=to", {4}),
        ("nb=978-0-06-040453-6", {3}),
        ("9780060404536", {3}),
        ("isbn=97810*", {5}),
        ("oclc=42 or isbn=0060404531 not ti=life", {6}),
    ],
)
def test_a_query_finds_its_records(catalog, query, expected):
    catalog.add(*BOOKS)
    assert set(found(query)) == expected
    assert Results(query).total == len(expected)


@pytest.mark.parametrize(
    ("query", "position", "cause"),
    [
        ("ti=owls and", 11, "missing at the end"),
        ("and owls", 0, "needs a word on both sides"),
        ("(ti=owls", 8, "closing bracket"),
        ("owls)", 4, "closes nothing"),
        ('ti="owls', 3, "quotation mark"),
        ("ti=owls au=vane", 8, "put and, or or not"),
        ("owls and autor=vane", 9, "Did you mean “author”"),
        ("ti > 1980", 0, "only on a year"),
        ("yr=soon", 3, "not a year"),
        ("isbn=0060404532", 5, "not a valid ISBN"),
        ("ti=*ology", 3, "only the end"),
        ("ti=...", 3, "no letters"),
        ("(" * 21 + "a" + ")" * 21, 20, "nested"),
        ("a" * 2001, 2000, "longer than"),
        ("a " * 101, 0, "more than 100 words"),
    ],
)
def test_a_mistake_is_pointed_at(db, query, position, cause):
    with pytest.raises(QueryError, match=cause) as caught:
        Results(query)
    assert caught.value.position == position


@pytest.mark.parametrize("term", ["ti=paris", "ti,ext=notre dame de paris"])
def test_the_longest_and_deepest_queries_allowed_run(catalog, term):
    catalog.add(*BOOKS)
    pairs = 45 if term == "ti=paris" else 19
    assert found(term + f" and {term} or ti=zz" * pairs) == [1]
    assert found(f"{term} and (yr>1000 or (" * 9 + "hugo" + "))" * 9) == [1]


def test_relevance_puts_the_title_itself_first(catalog):
    catalog.add(
        book(title="Owls"), book(title="Barn owls"), book(author="Owls, A."), book("500 $aOwls")
    )
    assert found("owls") == [1, 2, 3, 4]
    assert [each.pk for each in Results("owls")[1:3]] == [2, 3]


def test_titles_sort_whole_and_without_their_articles_in_every_format(catalog):
    catalog.add(
        marc("245 14$aThe programming handbook, volume two"),
        marc("245 00$aProgramming handbook, volume one"),
        marc("200 1#$a\x88Le \x89Bon handbook", flavour=Flavour.UNIMARC),
        from_text("003@ $01\n021A $aDas @Alte handbook"),
    )
    assert found("ti=handbook", "title") == [4, 3, 2, 1]


@pytest.mark.parametrize(
    ("sort", "expected"),
    [
        ("author", [2, 1, 3]),
        ("callnumber", [1, 2, 3]),
        ("year", [2, 1, 3]),
        ("-year", [1, 2, 3]),
        ("publisher", [2, 1, 3]),
    ],
)
def test_other_orders_put_records_that_lack_the_value_last(catalog, sort, expected):
    catalog.add(
        book("050 $aQA9$b.B34", "260 $bZed", author="Zola", year=2001),
        book("050 $aQA76$b.A1", "260 $bÉclair", author="Ábel", year=1999),
        book(),
    )
    assert found("salt", sort) == expected


def test_stop_words_change_with_no_rebuild(catalog):
    catalog.add(book(title="Salt roads"), book(title="Der Salt"))
    assert found("der salt") == [2]
    StopWord.objects.create(word="Der")
    assert (sorted(found("der salt")), found("der"), reindexing.pending()) == ([1, 2], [2], False)


def test_a_librarian_s_own_index_is_searched(catalog):
    catalog.add(
        marc("200 1#$aX$fHugo", flavour=Flavour.UNIMARC),
        marc("701 $aSand$4070", flavour=Flavour.UNIMARC),
    )
    index = Index.objects.create(name="auteur", label="auteur", unimarc="'700*','701*','200f'")
    reindexing.finish()
    assert (found("auteur=hugo"), found("auteur=sand")) == ([1], [2])
    index.delete()
    reindexing.finish()
    assert list(faults()) == []


def test_words_follow_an_overlay_and_its_undo(catalog):
    catalog.add(book(isbn=isbn(1), title="Tides"), authority("150 $aTides"))
    commit(batch := stage(book(isbn=isbn(1)), book(isbn=isbn(2))))
    assert (found("tides"), found("salt")) == ([2], [3, 1])
    revert(batch)
    assert (found("tides"), found("salt")) == ([1, 2], [])


def test_a_half_typed_title_is_found(catalog):
    catalog.add(*BOOKS)
    for text, expected in (("les mise", [2]), ("to be or not", [4]), ("au=paris", [3]), ("(", [])):
        assert [each.pk for each in type_ahead.quick(text)] == expected


def test_the_page_marks_hits_pages_and_exports(catalog, staff_client):
    catalog.add(*BOOKS, *(book(title=f"<b>Owls</b> {n}") for n in range(30)))
    address = "/catalog/catalogrecord/"
    page = staff_client.get(address, {"q": "miserables france"}).text
    assert "Les <mark>Misérables</mark>" in page
    assert "<mark>France</mark> History" in page
    page = staff_client.get(address, {"q": "owls", "page": 2}).text
    assert "26–30 of 30" in page
    assert "&lt;b&gt;<mark>Owls</mark>" in page
    assert "not a valid query" not in staff_client.get(address, {"q": "owls"}).text
    assert "Did you mean “author”" in staff_client.get(address, {"q": "owls or autor=x"}).text
    assert "((<mark> </mark>" in staff_client.get(address, {"q": "(("}).text
    file = staff_client.get(f"{address}export/", {"q": "au=hugo", "to": "marcxml"})
    assert [each.record for each in read(io.BytesIO(file.getvalue()))] == BOOKS[:2]


def test_the_commands_search_and_export(catalog, tmp_path):
    catalog.add(*BOOKS)
    call_command(
        "search",
        "au=hugo",
        "--sort",
        "year",
        "--limit",
        "1",
        "--json",
        stdout=(out := io.StringIO()),
    )
    record = {"record_id": 1, "control_number": "", "title": "Notre-Dame de Paris"}
    assert json.loads(out.getvalue()) == {"total": 2, "records": [record]}
    call_command("export", "--query", "yr>=2000", "--to", "json", "--output", tmp_path / "out")
    assert [each.record for each in read(io.BytesIO((tmp_path / "out").read_bytes()))] == BOOKS[1:3]


words = st.sampled_from(["ab", "abc", "cd", "éf", "ef", "gh"])
fields = st.lists(words, min_size=1, max_size=4)
shelves = st.lists(
    st.fixed_dictionaries(
        {
            "ti": st.lists(fields, min_size=1, max_size=1),
            "nt": st.lists(fields, max_size=2),
            "yr": st.integers(1995, 2011),
        }
    ),
    min_size=3,
    max_size=10,
)
terms = st.one_of(
    st.tuples(
        st.sampled_from(["all", "phr", "ext", "prefix"]),
        st.sampled_from(["ti", "nt", "kw"]),
        st.lists(words, min_size=1, max_size=2),
    ),
    st.tuples(
        st.sampled_from("%!"),
        st.sampled_from(["ti", "nt", "kw"]),
        st.tuples(words, words, st.integers(1, 3)),
    ),
    st.tuples(
        st.just("yr"), st.sampled_from(["<", "<=", "=", ">=", ">", "<>"]), st.integers(1995, 2011)
    ),
)
queries = st.recursive(
    terms,
    lambda inner: st.tuples(st.sampled_from(["and", "or", "not"]), inner, inner),
    max_leaves=6,
)


def as_ccl(query):
    kind, a, b = query
    if kind in ("and", "or", "not"):
        return f"{as_ccl(a)} {kind} ({as_ccl(b)})"
    if kind == "yr":
        return f"yr {a} {b}"
    if kind in "%!":
        return f"{a}={b[0]} {kind}{b[2]} {b[1]}"
    return {"all": "{}={}", "phr": '{}="{}"', "ext": "{},ext={}", "prefix": "{}={}*"}[kind].format(
        a, " ".join(b)
    )


def holds(query, item):
    """The meaning of a query, worked out from the plain words."""
    kind, a, b = query
    if kind in ("and", "or", "not"):
        left, right = holds(a, item), holds(b, item)
        return {"and": left and right, "or": left or right, "not": left and not right}[kind]
    if kind == "yr":
        year = item["yr"]
        return {
            "<": year < b,
            "<=": year <= b,
            "=": year == b,
            ">=": year >= b,
            ">": year > b,
            "<>": year != b,
        }[a]
    plain = lambda some: [str(word).replace("é", "e") for word in some]  # noqa: E731
    held = [plain(each) for each in (item["ti"] + item["nt"] if a == "kw" else item[a])]
    everything, sought = [word for each in held for word in each], plain(b)
    if kind in "%!":
        gaps = [
            j - i
            for f in held
            for i, x in enumerate(f)
            for j, y in enumerate(f)
            if [x, y] == sought[:2]
        ]
        return any(0 < (abs(gap) if kind == "%" else gap) <= b[2] for gap in gaps)
    return {
        "all": set(sought) <= set(everything),
        "phr": any(f" {' '.join(sought)} " in f" {' '.join(each)} " for each in held),
        "ext": sought in held,
        "prefix": set(sought[:-1]) <= set(everything)
        and any(w.startswith(sought[-1]) for w in everything),
    }[kind]


@pytest.mark.django_db
@settings(max_examples=50, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
@given(shelves, st.lists(queries, min_size=6, max_size=6))
def test_search_finds_what_reading_every_record_would(items, several):
    with transaction.atomic():
        ids = Shelves().add(
            *(
                book(
                    *(f"500 $a{' '.join(n)}" for n in i["nt"]),
                    title=" ".join(i["ti"][0]),
                    year=i["yr"],
                )
                for i in items
            )
        )
        for query in several:
            expected = [n for n, item in zip(ids, items, strict=True) if holds(query, item)]
            assert sorted(found(as_ccl(query))) == expected, as_ccl(query)
        transaction.set_rollback(True)


@pytest.mark.parametrize("sort", ["relevance", "title", "-year"])
@pytest.mark.parametrize(
    "query", ["victor hugo", "paris", "hugo and yr>1900", "yr<>2000", "oclc=42 or ti=life", "zz"]
)
def test_the_order_is_the_same_when_hits_are_too_many_to_keep(catalog, monkeypatch, query, sort):
    catalog.add(*BOOKS, book(title="Victor Hugo"), book(title="Paris"), book(title="Paris now"))
    kept = found(query, sort)
    assert Results(query, sort).ids(2) == kept[:2]
    monkeypatch.setattr("catalog.search.results.MOST_KEPT", 0)
    assert found(query, sort) == kept
    assert Results(query, sort).total == len(kept)
