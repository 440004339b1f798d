"""What sort of thing a record describes: its material, its carrier and how it is issued.

Records contradict themselves, so any sign of a non-print carrier outweighs the blank that means
print. The exception is a print record's 007 for a linked online copy, which is common.
"""

import re
from functools import lru_cache

from records.record import Flavour, Record

PRINT, ONLINE, DISC, ELECTRONIC = "print", "online", "computer disc", "electronic"
MICROFICHE, MICROFILM, MICROFORM = "microfiche", "microfilm", "microform"
AUDIO, VIDEO = "sound recording", "videorecording"
# A carrier that is known only roughly, and the exact ones it could be.
COULD_BE = {
    ELECTRONIC: (ONLINE, DISC),
    MICROFORM: (MICROFICHE, MICROFILM),
    AUDIO: ("audio CD", "vinyl record", "audiocassette"),
    VIDEO: ("DVD", "Blu-ray", "videocassette"),
}

_NAMED = re.compile(
    r"(?P<online>online|en ligne|en línea)|(?P<fiche>mi[ck]rofiche)|(?P<film>mi[ck]rofilm)"
    r"|(?P<disc>cd-rom|dvd-rom|computer (?:optical |laser )?(?:dis[ck]|tape))|(?P<braille>braille)"
)
_NAMES = {
    "online": ONLINE,
    "fiche": MICROFICHE,
    "film": MICROFILM,
    "disc": DISC,
    "braille": "braille",
}
_FORMS = {
    "o": ONLINE,
    "q": DISC,
    "a": MICROFILM,
    "b": MICROFICHE,
    "c": MICROFORM,
    "d": "large print",
    "f": "braille",
}
_UNIMARC_FORMS = {"d": "large print", "f": "braille", "s": ELECTRONIC, "t": MICROFORM}
_PICA_FORMS = {"A": PRINT, "E": MICROFORM, "O": ONLINE, "S": DISC}
_MATERIALS = {
    **dict.fromkeys("at", "text"),
    **dict.fromkeys("cd", "score"),
    **dict.fromkeys("ef", "map"),
    "g": "video",
    "i": "spoken word",
    "j": "recorded music",
    "k": "image",
    "m": "computer file",
    "r": "object",
}
_UNIMARC_TYPES = str.maketrans("blm", "tmo")
_PICA_CONTENT = {"txt": "a", "ntm": "c", "cri": "e", "tdi": "g", "spw": "i", "prm": "j", "sti": "k"}


def material(record: Record) -> str:
    if record.flavour is Flavour.PICA:
        return _MATERIALS.get(_pica_content(record), "")
    code = record.leader[6]
    return _MATERIALS.get(
        code.translate(_UNIMARC_TYPES) if record.flavour is Flavour.UNIMARC else code, ""
    )


def _pica_content(record: Record) -> str:
    """Records from before RDA have no 002C, and may have a form that K10plus has given up."""
    if stated := _PICA_CONTENT.get(record.first("002C", "b")):
        return stated
    if record.texts("035E") or record.texts("035G"):
        return "e"
    return {"K": "e", "M": "c"}.get(record.first("002@", "0")[:1], "")


def issuance(record: Record) -> str:
    if record.flavour is Flavour.PICA:
        code = {"b": "s", "d": "s", "s": "a", "": ""}.get(record.first("002@", "0")[1:2], "m")
    else:
        code = record.leader[7]
    kinds = {"m": "monograph", "s": "serial", "i": "integrating", "a": "article", "b": "article"}
    return kinds.get(code, "")


def carrier(record: Record, extent: str) -> str:
    """Empty if the record gives no sign at all."""
    if record.flavour is Flavour.MARC21:
        return _marc21(record, extent)
    if named := _named(extent):
        return named
    if record.flavour is Flavour.PICA:
        return _PICA_FORMS.get(record.first("002@", "0")[:1], "")
    if coded := record.first("135", "a"):
        return ONLINE if coded[1:2] == "r" else ELECTRONIC
    if record.texts("130"):
        return MICROFORM
    return _UNIMARC_FORMS.get(record.first("106", "a")) or _usual(record, extent)


def _marc21(record: Record, extent: str) -> str:
    place = 29 if record.leader[6] in "efgkor" else 23
    form = record.control("008")[place : place + 1]
    found = _named(extent) or _FORMS.get(form) or _named(record.first("338", "a"))
    if found and not (found == DISC and record.leader[6] in "gij"):
        return found
    if record.leader[6] in "gij" and (recording := _recording(record, extent)):
        return recording
    medium = record.first("245", "h").lower()
    codes = [text[:2] for text in record.texts("007")]
    if form == "s" or "electronic" in medium or "computer" in medium or record.leader[6] == "m":
        return ONLINE if "cr" in codes else DISC if {"co", "cj"} & set(codes) else ELECTRONIC
    if "microform" in medium:
        return _named(record.first("533", "a")) or MICROFORM
    if "large print" in f"{extent} {record.first('250', 'a')}".lower():
        return "large print"
    return _usual(record, extent or form)


def _recording(record: Record, extent: str) -> str:
    text = f"{extent} {record.first('347', 'b')} {record.first('538', 'a')}".lower()
    for code in record.texts("007"):
        if code[:2] == "sd":
            return "audio CD" if code[3:4] == "f" else "vinyl record" if code[3:4] in "bcd" else ""
        if code[:2] == "vd" and code[4:5] in ("v", "s"):
            return "DVD" if code[4] == "v" else "Blu-ray"
        if code[:2] in ("ss", "vf"):
            return "audiocassette" if code[0] == "s" else "videocassette"
    if "cassette" in text:
        return "videocassette" if record.leader[6] == "g" else "audiocassette"
    return "Blu-ray" if "blu-ray" in text else "DVD" if "dvd" in text else ""


def _usual(record: Record, sign: str) -> str:
    if record.leader[6] in "gij":
        return VIDEO if record.leader[6] == "g" else AUDIO
    return PRINT if sign else ""


@lru_cache(maxsize=5000)
def _named(text: str) -> str:
    found = _NAMED.search(text.lower())
    return _NAMES[str(found.lastgroup)] if found else ""
