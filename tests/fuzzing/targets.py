"""Each parser, with the inputs to start from and the property to hold it to."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from random import Random

from catalog.models import Index
from tests.fixtures import Shelves
from tests.fuzzing import mutations, properties, seeds
from tests.fuzzing.mutations import within_values


@dataclass(frozen=True)
class Target:
    """`inside` damages what a container holds, and leaves the container whole."""

    name: str
    check: Callable
    valid: Sequence[bytes]
    words: Sequence[bytes]
    inside: Callable | None = None

    def input(self, seed, number):
        """Depends on nothing but its arguments, so that any input can be made again by itself."""
        random = Random(f"{self.name} {seed} {number}")
        data, chance = random.choice(self.valid), random.random()
        if chance < 0.05:
            return mutations.noise(data, random)
        if chance < 0.1:
            other = random.choice(self.valid)
            return data[: random.randrange(len(data))] + other[random.randrange(len(other)) :]
        if self.inside and chance < 0.65:
            return self.inside(data, random, self.words)
        return mutations.mutated(data, random, self.words)


def _fields(_data, random, words):
    return mutations.within_iso2709(random.choice(seeds.MARC), random, words)


_PICA_SYNTAX = {"pica-xml": seeds.XML_WORDS, "pica-json": seeds.JSON_WORDS}
_ALL = [
    Target("marc", properties.record_file, seeds.ISO2709, seeds.MARC_WORDS, _fields),
    Target("mrk", properties.record_file, seeds.MRK, seeds.MRK_WORDS),
    Target("marcxml", properties.record_file, seeds.MARCXML, seeds.XML_WORDS, within_values),
    Target("json", properties.record_file, seeds.MARC_JSON, seeds.JSON_WORDS, within_values),
    Target("aleph", properties.record_file, seeds.ALEPH_FILES, seeds.ALEPH_WORDS),
    *(
        Target(name, properties.record_file, valid, seeds.PICA_WORDS + _PICA_SYNTAX.get(name, []))
        for name, valid in seeds.PICA.items()
    ),
    Target("list", properties.title_list, seeds.LISTS, seeds.LIST_WORDS),
    Target(
        "xlsx", properties.title_list, seeds.WORKBOOKS, seeds.WORKBOOK_WORDS, mutations.within_zip
    ),
    Target("ccl", properties.query, seeds.QUERIES, seeds.QUERY_WORDS),
    Target("koha-sql", properties.rule_file, seeds.DUMPS, seeds.RULE_WORDS, within_values),
    Target("koha-yaml", properties.rule_file, seeds.YAML, seeds.RULE_WORDS, within_values),
]
TARGETS = {target.name: target for target in _ALL}


def prepare():
    """Give queries something to find, and return the indexes."""
    Shelves().add(*seeds.MARC)
    return Index.objects.definitions()
