"""Regular expressions as cataloguers know them from Perl, with a limit on their time."""

from functools import lru_cache
from math import prod
from typing import TYPE_CHECKING
from unicodedata import normalize

from records.messages import Message

if TYPE_CHECKING:
    import regex

SECONDS = 1.0
MOST_REPEATS = 100_000

_REFERENCE = (
    r"\$(?P<group>[0-9]{1,9}|&)|\\(?P<group>[0-9])|\$\+?\{(?P<group>\w{1,99})\}|\\(?P<literal>\W)"
)


class PatternError(ValueError):
    pass


@lru_cache(maxsize=512)
def compiled(pattern: str, ignore_case: bool = False) -> regex.Pattern[str]:
    import regex  # slow to load, and most batches have no template

    # Compiling unrolls counted repeats, and no timeout covers that.
    counts = regex.findall(r"(\)?)(?<!\\x)\{([0-9]{1,20})", pattern)
    of_groups = prod(int(count) or 1 for group, count in counts if group)
    of_characters = max((int(count) or 1 for group, count in counts if not group), default=1)
    if of_groups * of_characters > MOST_REPEATS:
        raise PatternError(Message("The counts in braces are too large. Use * or + instead."))
    try:
        return regex.compile(normalize("NFC", pattern), regex.IGNORECASE if ignore_case else 0)
    except (regex.error, ValueError, KeyError, RecursionError) as error:
        raise PatternError(
            Message(
                "This is not a regular expression: %(error)s. To find a sign such as ( or "
                "[, write \\(.",
                error=error,
            )
        ) from error


def check_references(pattern: regex.Pattern[str], replacement: str) -> None:
    for found in compiled(_REFERENCE).finditer(replacement):
        group = found["group"] and _group(found["group"])
        if group and group not in (*range(pattern.groups + 1), *pattern.groupindex):
            raise PatternError(
                Message(
                    "The pattern has no group for %(text)s. Put brackets round the part to keep, "
                    "or write a dollar sign as \\$.",
                    text=found[0],
                )
            )


def occurs(pattern: regex.Pattern[str], value: str) -> bool:
    return pattern.search(value, timeout=SECONDS) is not None


def substitute(pattern: regex.Pattern[str], replacement: str, value: str, *, every: bool) -> str:
    """Only group references are expanded, so that no escape can spell a separator."""

    def expand(match: regex.Match[str]) -> str:
        return compiled(_REFERENCE).sub(
            lambda found: found["literal"] or match[_group(found["group"])] or "", replacement
        )

    return pattern.sub(expand, value, count=0 if every else 1, timeout=SECONDS)


def _group(name: str) -> int | str:
    if name == "&":
        return 0
    return int(name) if name.isdecimal() else name
