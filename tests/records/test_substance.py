from hypothesis import given
from hypothesis import strategies as st

from records.merging.keys import Strictness, key
from records.record import Field


@given(st.sampled_from(["650", "021A"]), st.text("a9 \x1f\xa0\n", max_size=9))
def test_a_key_has_no_stray_space_empty_subfield_or_authority_link(tag, text):
    field = Field(tag, " 0" + text)
    parts = [(code, value.strip()) for code, value in field.subfields]
    kept = [(code, value) for code, value in parts if value and (code != "9" or tag == "021A")]
    expected = (
        Field(tag, field.text.rstrip()) if field.is_control else Field.of(tag, field.head, kept)
    )
    assert key(field, Strictness.SAVED) == expected
