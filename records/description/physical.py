"""Pages, volumes, discs, running time and format, from codes or from words in any language."""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from records.description import carrier as codes
from records.description.description import Description, remembered
from records.description.materials import Material
from records.description.vocabulary import Terms
from records.description.words import roman
from records.folding import fold
from records.record import Flavour

_UNITS, _CARRIERS, _APPROXIMATELY = Terms("units"), Terms("carriers"), Terms("approximately")
_FORMATS = {Material.SOUND: Terms("sound_formats"), Material.VIDEO: Terms("video_formats")}
_CLAUSE = re.compile(r"[(),;:+]")
_PIECE = re.compile(r"\d{1,6}|[^\W\d]+")
_THOUSANDS = re.compile(r"(?<![\d,.])(\d)[,.'’](?=\d{3}\b)")
_PRELIMINARIES = re.compile(r"(?<![a-z.])([ivxl]+)(?:\]?,| ?p\b| pages)")
_VOLUME_NAMED = re.compile(r"\b(?:v|vol|volume|bd|t|pt)\b\.? ?(\d+)", re.IGNORECASE)
# Typewriters had no figure one.
_TYPED_ONE = re.compile(r"l(?<=\dl)(?=\d| ?p\b)")
_UNCOUNTED = re.compile(r"(?:^|\()\W*([^\W\d]+)\.?\s*(?=$|[<(:;)]|in\b)")
_FOLDING = re.compile(r"\bin-(\d\d?)|\b(\d\d?) ?(?:°|⁰|vo\b|mo\b|to\b)")
_BOUND = re.compile(r"\b(?:in|en|fi|dans) (\d{1,3})\b")
_CLOCK = re.compile(r"(?<![\d:])(?:(\d{1,2}):)?(\d{1,3})[:'](\d\d)(?![\d:])")
# A format that is a special kind of another, which records often name as well.
_KINDS_OF = {"MP3 disc": "audio CD", "SACD": "audio CD", "shellac record": "vinyl record"}
_SPEEDS = {"f": "audio CD", "b": "vinyl record", "c": "vinyl record", "d": "shellac record"}
_VIDEO_CODES = {"v": "DVD", "s": "Blu-ray", "g": "laserdisc"}


@dataclass(frozen=True, slots=True)
class Extent:
    """`volumes` is 0 if unknown and -1 for an open set; `bound` is the 2 of "4 v. in 2"."""

    pages: tuple[int, ...]
    in_leaves: bool
    volumes: int
    bound: int
    discs: int
    approximate: bool
    preliminaries: int

    @property
    def longest(self) -> int:
        return max(self.pages, default=0)


@remembered
def extent(d: Description) -> Extent:
    return read_extent(d.extent_text)


@lru_cache(maxsize=5000)
def read_extent(text: str) -> Extent:
    """A number counts what the next unit names, even over a comma: "12, 304 p."."""
    pages: list[int] = []
    counted = {"volumes": 0, "discs": 0}
    waiting: list[int] = []
    in_leaves = False
    for clause in _CLAUSE.split(_THOUSANDS.sub(r"\1", _TYPED_ONE.sub("1", text.lower()))):
        pieces = _PIECE.findall(folded := fold(clause))
        figures = [int(piece) for piece in pieces if piece.isdecimal()]
        units = _UNITS.find(folded)
        if "plates" in units and units[0] == "pages" and len(figures) > 1:
            figures, units = figures[:1], units[:1]  # the comma was left out
        if "plates" in units or "minutes" in units or units[:2] == ("pages", "leaves"):
            continue
        unit = "discs" if "discs" in units else units[0] if units else ""
        if unit in counted and figures and pieces[0].isdecimal():
            counted[unit] += figures[0] if unit == "discs" or not counted[unit] else 0
        elif unit in ("pages", "leaves") or (unit and set(units) & {"pages", "leaves"}):
            in_leaves = in_leaves or (
                "leaves" in units and max(figures, default=0) > max(pages, default=0)
            )
            pages += waiting + figures
            waiting = []
        elif figures and all(piece.isdecimal() or set(piece) <= set("ivxlc") for piece in pieces):
            waiting += figures
    if _is_open(text):
        counted["volumes"], pages = -1, []
    # A 1 or 2 with no unit is where a statement broke off, as in "viii p., 1".
    if not counted["volumes"] and not counted["discs"] and (pages or max(waiting, default=0) > 2):
        pages += waiting
    bound = _BOUND.search(fold(text))
    front = _PRELIMINARIES.search(text.lower())
    return Extent(
        tuple(filter(None, pages)),
        in_leaves,
        counted["volumes"] or int(bool(pages)),
        int(bound[1]) if bound else 0,
        counted["discs"],
        bool(_APPROXIMATELY.find(fold(text))),
        roman(front[1]) if front else 0,
    )


@remembered
def is_set(d: Description) -> bool:
    """Whether it describes several volumes, by its extent or by their ISBNs."""
    if d.described.flavour is Flavour.PICA and d.described.first("002@", "0")[1:2] == "c":
        return True
    several = len(set(_VOLUME_NAMED.findall(" ".join(d.every("isbn_qualifier"))))) > 1
    return several or extent(d).volumes > 1 or d.described.leader[19:20] == "a"


def folding(d: Description) -> str:
    """The 8 of "in-8" and "8vo": how many leaves a printed sheet makes."""
    found = _FOLDING.search(f"{d.text('size')} {d.text('extent')}".lower())
    return (found[1] or found[2]) if found else ""


def _is_open(text: str) -> bool:
    """As "v.", "v. <1-3>" and "1 online resource (volumes)" are. "v, 20 p." is not."""
    return any(_UNITS.meaning(fold(found)) == "volumes" for found in _UNCOUNTED.findall(text))


@dataclass(frozen=True, slots=True)
class Duration:
    minutes: int
    slack: int


@remembered
def duration(d: Description) -> Duration | None:
    text = d.text("extent")
    if stated := _stated_duration(text):
        return stated
    coded = [each for each in d.apart("playing_time") if len(each) == 6 and each.isdecimal()]
    minutes = sum(int(each[:2]) * 60 + int(each[2:4]) for each in coded)
    if not minutes and d.material == "video" and d.described.flavour is Flavour.MARC21:
        running = d.described.control("008")[18:21]
        minutes = int(running) if running.isdecimal() else 0
    return Duration(minutes, 2 + minutes // 25) if minutes else None


def _stated_duration(text: str) -> Duration | None:
    """The first time given. Those after it are the parts'."""
    pieces = _PIECE.findall(folded := fold(text))
    found: dict[str, int] = {}
    for figure, word in pairwise(pieces):
        unit = "hours" if word == "h" else _UNITS.meaning(word)
        if figure.isdecimal() and unit in ("hours", "minutes"):
            if unit in found or "minutes" in found:
                break
            found[unit] = int(figure)
    minutes = found.get("hours", 0) * 60 + found.get("minutes", 0)
    if not minutes and (clock := _CLOCK.search(text)):
        minutes = int(clock[1] or 0) * 60 + int(clock[2])
    if not minutes:
        return None
    # A film runs 4% faster on a European disc.
    slack = 2 + minutes // (10 if _APPROXIMATELY.find(folded) else 25)
    return Duration(minutes, max(slack, 60) if set(found) == {"hours"} else slack)


@remembered
def carriers(d: Description) -> frozenset[str]:
    """Empty if the record does not say. It has two if it is a pack, or contradicts itself."""
    named = set(_CARRIERS.find(fold(d.text("extent"))))
    if codes.ONLINE in named:
        return frozenset({codes.ONLINE})
    recorded = next((_FORMATS[each] for each in d.materials if each in _FORMATS), None)
    if recorded and d.carrier != codes.ONLINE:
        return _formats(d, recorded)
    if not recorded and not named and extent(d).discs and not extent(d).pages:
        # The discs of a score or a textbook are sometimes given its type.
        either = (found for table in _FORMATS.values() for found in _formats(d, table))
        return frozenset(either) or frozenset({"disc" if d.carrier == codes.PRINT else d.carrier})
    named = named or set(_CARRIERS.find(fold(" ".join(d.every("edition")))))
    named = named or {"braille", "large print"}.intersection(
        _CARRIERS.find(fold(d.described.first("245", "h")))
    )
    if named:
        return frozenset(named)
    if d.carrier not in ("", codes.PRINT) and _describes_print(d):
        return frozenset({codes.PRINT, d.carrier})
    unsaid = d.carrier == codes.PRINT and not d.text("extent") and not is_printed(d)
    return frozenset({d.carrier} if d.carrier and not unsaid else ())


def _describes_print(d: Description) -> bool:
    """With pages and a height, and nothing to say that this is the original of a reproduction."""
    if d.described.flavour is not Flavour.MARC21 or d.carrier in ("large print", "braille"):
        return False
    explained = d.described.texts("533") or d.described.first("245", "h")
    return bool(d.size and extent(d).pages and not explained)


def is_printed(d: Description) -> bool:
    """Whether the record says outright that no equipment is needed."""
    stated = [text for tag in ("337", "338") for text in d.described.values(tag, "b")]
    return bool(stated) and all(code.startswith("n") for code in stated)


def _formats(d: Description, table: Terms) -> frozenset[str]:
    """From the first place that says: notes mention formats that a disc is not."""
    record = d.described
    physical = " | ".join([*d.every("extent"), *d.every("format"), d.text("edition")])
    notes = table.find(fold(" | ".join(d.every("system_details"))))[:1]
    found = set(table.find(fold(physical))) or _coded_formats(d) or set(notes)
    found = found or set(table.find(fold(f"{record.first('245', 'h')} {d.text('details')}"))[:1])
    if notes and notes[0] in ("4K disc", *_KINDS_OF) and len(found) == 1:
        found = set(notes)
    if "MP3 disc" in table.find(fold(d.text("details"))):
        found.add("MP3 disc")
    return frozenset(found - {_KINDS_OF.get(each) for each in found})


def _coded_formats(d: Description) -> set[str]:
    found = set()
    for code in d.described.texts("007") if d.described.flavour is Flavour.MARC21 else ():
        if code[:2] == "sd" and d.material != "video":
            found.add(_SPEEDS.get(code[3:4], ""))
        elif code[:2] == "vd" and d.material == "video":
            found.add(_VIDEO_CODES.get(code[4:5], ""))
        elif code[:2] in ("ss", "vf"):
            found.add("audiocassette" if code[0] == "s" else "videocassette")
    return found - {""}
