"""The same few hundred inputs on every run. `make fuzz` tries new ones."""

import pytest

from records import reading
from tests.fuzzing import properties
from tests.fuzzing.targets import TARGETS, prepare

SEED, COUNT = 1, 15


@pytest.mark.django_db
@pytest.mark.parametrize("name", TARGETS)
def test_any_input_is_read_or_refused_by_name(name):
    target, indexes = TARGETS[name], prepare()
    assert target.check(target.valid[0], indexes)
    for number in range(COUNT):
        try:
            target.check(target.input(SEED, number), indexes)
        except BaseException as error:
            again = f"--target {name} --seed {SEED} --start {number} --count 1"
            error.add_note(f'Again: make fuzz ARGS="{again}"')
            raise


def test_every_format_that_is_read_is_fuzzed():
    assert set(reading.FORMATS) <= set(TARGETS)


def test_a_hang_is_ended_by_its_work():
    with pytest.raises(properties.TooMuchWork), properties.calls_at_most(1000):
        list(iter(lambda: 1, 0))
