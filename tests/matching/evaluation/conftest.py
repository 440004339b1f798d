import pytest

from matching.models import Matcher
from tests.builders import book, isbn
from tests.fixtures import as_file


@pytest.fixture
def rule(db):
    """It trusts an ISBN a little too much: a different title does not outweigh it."""
    matcher = Matcher.new()
    matcher.code, matcher.review_threshold = "MINE", 900
    matcher.add_matchpoint("isbn", 1100)
    matcher.add_comparison("245$a", same=100, different=-90)
    matcher.store()
    return matcher


@pytest.fixture
def files(tmp_path):
    """Twelve true matches, twelve other books with the ISBN, and one same book without it."""
    held = [book(number=f"c{n}", isbn=isbn(n)) for n in range(25)]
    incoming = [book(number=f"b{n}", isbn=isbn(n)) for n in range(12)]
    incoming += [book(number=f"b{n}", isbn=isbn(n), title="Winter bees") for n in range(12, 24)]
    incoming += [book(number="b24")]
    rows = [f"c{n},b{n},{int(not 12 <= n < 24)}\n" for n in range(25)]
    paths = {name: tmp_path / name for name in ("labels", "batch", "catalog")}
    paths["labels"].write_text("catalog_control_number,batch_control_number,same\n" + "".join(rows))
    paths["batch"].write_bytes(as_file(*incoming).read())
    paths["catalog"].write_bytes(as_file(*held).read())
    return paths
