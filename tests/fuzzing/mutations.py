"""Ways to damage an input: by byte, by token, by line, and inside a container that stays whole."""

import re
import zipfile
from io import BytesIO

from tests.records.files import iso2709, zipped

LONGEST = 60_000

NUMBERS = [
    *(str(n).encode() for n in (0, -1, 1, 9, 24, 99, 100, 999, 9999, 99_999, 2**31, 2**63)),
    *(b"00000", b"1e999", b"1.5", b"nan", b"9" * 400, b"9" * 5000),
    *(digits.encode() for digits in ("²", "①", "٣", "１２３４", "½")),
]
# Characters whose case, width, direction or class is not what code tends to assume.
AWKWARD = [
    *(each.encode() for each in "İßǅﬃ\u0301\u200b\u202e\u2028\x85\xa0\ufeff\ufffe\U0010ffff水ع😀"),
    *(bytes([each]) for each in b"\0\t\n\r\x0b\x1a\x1b\x1d\x1e\x1f\x7f\x88\x98\xc3\xe2\xff"),
    *(bytes([each]) for each in b" \"'\\$%&()*+,-./:;<=>?@[]^_`{|}#!"),
    *(b"", b"\r\n", b"\n\n", b"\xed\xa0\x80", b"\\ud800", b"\\u0000", b"&#0;", b"&#xD800;"),
]
_TOKENS = re.compile(rb"[0-9]+|[A-Za-z_]+|[\x80-\xff]+|.", re.DOTALL)
_LINES = re.compile(rb"[^\n\x1d\x1e]*[\n\x1d\x1e]|[^\n\x1d\x1e]+")
_VALUES = re.compile(rb"""'([^'\n]*)'|"([^"'\n]*)"|>([^<]*)<|[ ,(](-?[0-9]+)[,)\n]""")
_ELEMENTS = re.compile(rb"[^<{\[(\x1f$]+|.[^<{\[(\x1f$]*", re.DOTALL)


def bytewise(data, random):
    at, other = random.randrange(len(data) + 1), random.randrange(len(data) + 1)
    added = random.choice([b"", random.randbytes(1), random.randbytes(6), data[other:][:30]])
    removed = random.choice([0, 1, 20, len(added), len(added), len(added)])
    return data[:at] + added + data[at + removed :]


def _rearranged(parts, random):
    """A run of parts is lost, moved, doubled or repeated many times."""
    at = random.randrange(len(parts) + 1)
    end = at + random.choice([1, 1, 1, 2, 3, 8])
    run, rest = parts[at:end], parts[:at] + parts[end:]
    times = random.choices([0, 1, 2, 30, 1500], [12, 12, 12, 3, 1])[0]
    place = random.randrange(len(rest) + 1) if times == 1 else at
    return rest[:place] + run * times + rest[place:]


def _replaced(pattern, data, new, random):
    found = list(re.finditer(pattern, data))
    if not found:
        return data + new
    start, end = random.choice(found).span()
    return data[:start] + new + data[random.choice([start, end, end]) :]


def _once(data, random, words):
    match random.randrange(12):
        case 0:
            return bytewise(data, random)
        case 1:
            return data[: random.randrange(len(data) + 1)]
        case 2 | 3:
            return _replaced(rb"[0-9]+", data, random.choice(NUMBERS), random)
        case 4 | 5 | 6:
            return _replaced(_TOKENS, data, random.choice(AWKWARD), random)
        case 7 | 8:
            return _replaced(_TOKENS, data, random.choice(words or AWKWARD), random)
    parts = random.choice([_TOKENS, _LINES, _ELEMENTS]).findall(data)
    return b"".join(_rearranged(parts, random))


def mutated(data, random, words=()):
    """`words` are those that mean something in the format."""
    for _ in range(random.choice([1, 1, 2, 3, 6])):
        data = _once(data, random, words)[:LONGEST]
    return data


def noise(data, random):
    """Random bytes, often after enough of a valid input for its format to be recognised."""
    return data[: random.choice([0, 8, 30, 100])] + random.randbytes(random.choice([1, 40, 600]))


def within_values(data, random, words):
    """Only what stands between quotation marks or tags, so that most of the syntax survives."""
    for _ in range(random.choice([1, 1, 2, 4])):
        if values := [found for found in _VALUES.finditer(data) if found[found.lastindex].strip()]:
            found = random.choice(values)
            start, end = found.span(found.lastindex)
            value = _once(data[start:end], random, words)
            data = data[:start] + value.translate(None, b"\"'<&") + data[end:]
    return data[:LONGEST]


def within_iso2709(record, random, words):
    """Damaged fields under a directory that is right, so that they reach the decoders."""
    fields = [(field.tag.encode(), field.text.encode()) for field in record.fields]
    for _ in range(random.randint(1, 4)):
        at = random.randrange(len(fields))
        tag = random.choice(fields)[0] if random.random() < 0.2 else fields[at][0]
        fields[at] = tag, mutated(fields[at][1], random, words)[:9998]
    data = iso2709(*fields, coding=random.choice([b"a", b"a", b" "]))
    return data[:5] + record.leader[5:8].encode() + data[8:]


def within_zip(data, random, words):
    """One member is damaged and the archive is sound. It is stored, so its size is its own."""
    with zipfile.ZipFile(BytesIO(data)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    name = random.choices(list(members), [8 if "sheet" in each else 1 for each in members])[0]
    members[name] = random.choice([mutated, within_values])(members[name], random, words)
    return zipped(members, zipfile.ZIP_STORED)
