from records.pica.alignment import counterparts
from records.text import from_text


def test_a_copy_is_set_beside_the_one_with_its_iln_and_epn():
    old = from_text("003@ $01\n101@ $a20\n203@/01 $07\n101@ $a30\n203@/01 $08")
    new = from_text("003@ $01\n101@ $a30\n203@/01 $09\n203@/02 $08")
    parts = [
        tuple(part and part.fields[0].values("0a")[0] for part in row)
        for row in counterparts([old, new])
    ]
    assert parts == [("1", "1"), ("30", "30"), (None, "9"), ("8", "8"), ("20", None), ("7", None)]
