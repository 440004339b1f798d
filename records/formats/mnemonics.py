"""The names in braces that MARCMaker and MarcEdit give to characters."""

import re
from html.entities import html5
from unicodedata import combining, name

from records.encodings import marc8

# Each row names consecutive MARC-8 bytes; a hyphen passes over one.
_ROWS = {
    0x1B: "esc",
    0x8D: "joiner nonjoin",
    0xA1: "Lstrok Ostrok Dstrok THORN AElig OElig softsign middot flat reg plusmn Ohorn Uhorn",
    0xAE: "mlrhring - mllhring lstrok ostrok dstrok thorn aelig oelig hardsign inodot pound eth",
    0xBC: "ohorn uhorn - - deg scriptl phono copy sharp iquest iexcl",
    0xE0: "hooka grave acute circ tilde macr breve dot uml caron ring llig rlig rcommaa dblac",
    0xEF: "candra cedil ogon dotb dbldotb ringb dblunder under commab rcedil breveb ldbltil",
    0xFB: "rdbltil - - commaa",
}
_BYTES = {
    word: bytes([byte])
    for first, row in _ROWS.items()
    for byte, word in enumerate(row.split(), first)
    if word != "-"
}
_MNEMONIC = re.compile(r"\{([A-Za-z0-9]{2,10}|U\+[0-9A-Fa-f]{4,6})\}")
_REFERENCE = re.compile(r"&#x([0-9A-Fa-f]{2,6});")
_TOKEN = re.compile(rf"{_MNEMONIC.pattern}|.", re.DOTALL)
_HEX = re.compile(r"[0-9A-F]{2}")
_RESERVED = re.compile(r"[${}\\\0-\x1f\x7f]|&(?=#x)|=(?=LDR)")
_NAMES = {"$": "dollar", "\\": "bsol", "{": "lcub", "}": "rcub", "&": "amp"}


def encode(text: str) -> str:
    """Text with a mnemonic for each character that would be read as markup or as a line end."""
    return _RESERVED.sub(lambda found: mnemonic(found[0]), text)


def mnemonic(character: str) -> str:
    return "{" + _NAMES.get(character, f"{ord(character):02X}") + "}"


def decode(text: str, unknown: list[str], *, references: bool = False) -> str:
    """One value in Unicode. A name that means nothing stays as it is and is added to `unknown`."""
    if text.isascii() and ("{esc}" in text or marc8.has_escapes(text.encode())):
        # After an escape, plain letters stand for those of another script.
        data = b"".join(_as_marc8(token, unknown) for token in _TOKEN.finditer(text))
        return marc8.decode(data, "replace")
    if references:
        text = _REFERENCE.sub(lambda found: f"{{U+{found[1]:0>4}}}", text)
    if "{" not in text:
        return text
    decoded: list[str] = []
    accents = ""
    for token in _TOKEN.finditer(text):
        word = token[1]
        character = _character(word) if word else token[0]
        if character is None:
            unknown.append(token[0])
            character = token[0]
        # As in MARC-8, a named accent precedes its letter.
        if word and _byte(word) >= b"\xe0" and combining(character[0]):
            accents += character
        else:
            decoded += [character, accents]
            accents = ""
    return "".join(decoded) + accents


def _byte(word: str) -> bytes:
    return bytes.fromhex(word) if _HEX.fullmatch(word) else _BYTES.get(word, b"")


def _character(word: str) -> str | None:
    if byte := _byte(word):
        character = byte.decode() if byte.isascii() else marc8.decode(byte, "replace")
        return None if character == "\ufffd" else character
    if word.startswith("U+"):
        point = int(word.removeprefix("U+"), 16)
        return chr(point) if point <= 0x10FFFF else None
    # The other names come from the ISO entity sets, which HTML shares. Its mathematical names,
    # such as "and" and "part", are more likely to be ordinary words in braces.
    entity = html5.get({"pipe": "verbar"}.get(word, word) + ";", "")
    if len(entity) == 1 and (entity <= "\xff" or name(entity).startswith(("LATIN", "EURO"))):
        return entity
    return None


def _as_marc8(token: re.Match[str], unknown: list[str]) -> bytes:
    if token[1] and (byte := _byte(token[1])):
        return byte
    text = decode(token[0], unknown)
    return text.encode() if text.isascii() else b"&#x%X;" % ord(text)
