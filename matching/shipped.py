"""The rules a new installation starts with, and which one is used when none is named."""

from __future__ import annotations

import json
from importlib.resources import files

from catalog.models import Shipped
from matching.models import Matcher
from matching.rule import RuleError
from records.record import RecordType

DEFAULT_CODES = {RecordType.BIBLIO: "STANDARD", RecordType.AUTHORITY: "AUTHORITY"}


def install_rules() -> None:
    # The second file is written by benchmarks/fitting.py.
    names = ("shipped_rules.json", "shipped_likeness.json")
    for dumped in (
        each for name in names for each in json.loads(files("matching").joinpath(name).read_bytes())
    ):
        taken = Matcher.objects.filter(code__iexact=dumped["code"]).exists()
        if Shipped.claim(f"rule {dumped['code']}") and not taken:
            Matcher.from_dump(dumped).store()


def default_rule(record_type: RecordType) -> Matcher:
    code = DEFAULT_CODES[record_type]
    if matcher := Matcher.objects.filter(code__iexact=code).first():
        return matcher
    raise RuleError(f"The default rule, {code}, has been deleted. Choose a rule.")
