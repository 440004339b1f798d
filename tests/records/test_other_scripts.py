import pytest

from records.diff import align
from records.other_scripts import beside_their_fields, runs_right_to_left
from tests.builders import field, marc


def order(*records):
    rows = beside_their_fields(align(*records))[1:]
    return [tuple(each and each.values("a")[0] for each in row) for row in rows]


def test_an_880_follows_its_own_field_or_else_the_last_of_its_tag():
    record = marc(
        *("500 $aNote", "700 $6880-02$aOne", "700 $6880-01$aTwo", "880 $6700-01$aДва"),
        *("880 $6700-02$aОдин", "880 $6500-00$aПримечание", "880 $6246-00$aЛишний", "880 $aНичей"),
    )
    assert [text for (text,) in order(record)] == [
        *("Note", "Примечание", "One", "Один", "Two", "Два", "Лишний", "Ничей")
    ]


def test_880s_are_compared_only_with_those_for_the_same_field():
    ours = marc("245 $6880-01$aMir", "250 $aEd", "880 $6245-01$aМир")
    incoming = marc("245 $aMir", "250 $6880-01$aEd", "880 $6250-01$aМир")
    assert order(ours, incoming) == [("Mir", "Mir"), ("Мир", None), ("Ed", "Ed"), (None, "Мир")]


@pytest.mark.parametrize(
    ("line", "expected"),
    [("880 $6245-01/r$a[1] حديث", True), ("500 $aTitle from חדש", False), ("260 $c1999", False)],
)
def test_the_first_letter_gives_the_direction(line, expected):
    assert runs_right_to_left(field(line)) is expected
