"""Valid inputs that use as much of each format as they can, and each format's own words."""

import zipfile
from datetime import date
from io import BytesIO
from pathlib import Path

from records.record import Flavour
from tests.builders import authority, marc
from tests.matching.test_koha_dump import STYLES
from tests.matching.test_koha_yaml import RULES
from tests.records.files import records, written, zipped
from tests.records.test_aleph import ALEPH
from tests.title_lists import EBOOK, ONLINE, kbart, xlsx


def sample(name):
    return (Path(__file__).parents[1] / "samples" / name).read_bytes()


def words(text):
    return [word.encode() for word in text.split("|")]


_FIXED = "008 190301s2019    gw a          000 0 ger d"
MARC = [
    marc(
        "001 ocm00012345",
        "003 OCoLC",
        "005 20190301120000.0",
        _FIXED,
        "010 $a  2019012345",
        "020 $a0-06-040453-1 (v. 2)$z9780306406157",
        "035 $a(OCoLC)12345",
        "100 $aMüller, Zoë,$d1901-1985",
        "245 $6880-01$aDie 12 Salzstraßen :$bWege.$nBand 2,$pZölle /$cvon Z. Müller",
        "250 $a2nd ed.",
        "264 $aKöln :$bHafen,$c[2019?]",
        "300 $axii, 345 p. ;$c24 cm",
        "490 $aKüsten ;$v17",
        "856 $uhttps://proxy.example:8443/login?url=http://[::1]/2027/a.1",
        "880 $6245-01/$1$a塩の道",
        "952 $o910.2 M12$p3001",
    ),
    marc(
        "001 m2",
        _FIXED,
        "022 $a0028-0836",
        "024 $a9790260000438",
        "028 $aL.V. 07714$bHafen",
        "034 $b24000$dW0751500$eW0750730$fN0384500$gN0383730",
        "086 $aI 19.81:38075",
        "111 $aTide Conference$n(3rd :$d1999)",
        "240 $aSonatas,$mpiano,$nno. 2, op. 14,$rC major",
        "245 $aSheet XIV, 1998-2001",
        "255 $aScale 1:24,000$c(W 75°15ʹ--W 75°07ʹ/N 38°45ʹ--N 38°37ʹ)",
        "300 $a2 maps (90 min.) ;$c58 x 45 cm",
        "362 $aVol. 1, no. 1 (1990)-",
        leader="00000nem a2200000 a 4500",
    ),
    authority("001 n79012345", "010 $an  79012345", "100 $aVane, Ida,$d1901-", "400 $aVane, I."),
    marc(
        "001 u3",
        "010 $a2-07-054127-4",
        "100 $a20190301d2019    m  y0frey50      ba",
        "200 $a\x98La \x9cmisère$eessai$fZoë Müller",
        "210 $aBesançon$cLe Port$d2019",
        "215 $a1 vol. (345 p.)$d24 cm",
        "700 $aMüller$bZoë",
        flavour=Flavour.UNIMARC,
    ),
]
MARC_WORDS = words(
    "\x1fa|\x1f6|\x1f|\x1b(N|\x1b$1|\x1b(B|\x1bb|\x1b)|\x1bs|&#x6C34;|&#x110000;|880-01|(OCoLC)|"
    "http://|MDCCXIV|1:|op. |LDR|008|245"
)
ISO2709 = [*(written([each]) for each in MARC), sample("books.mrc"), sample("books-marc8.mrc")]
MRK = [*(written([each], "mrk") for each in MARC), sample("books.mrk")]
MRK_WORDS = words(
    "{dollar}|{acute}|{esc}|{bsol}|{U+D800}|{U+110000}|{1F}|{00}|{|&#x1F;|=LDR  |=245  |\n=|$a|$$"
)
MARCXML = [written([each], "marcxml") for each in MARC]
XML_WORDS = words(
    '<record>|</record>|<![CDATA[|]]>|<!--|&amp;|&x;|<?xml version="1.0" encoding="x"?>| tag=""|'
    ' code="ab"| occurrence="x"|<!DOCTYPE a [<!ENTITY x "y">]>|<subfield/>|<datafield/>|<leader/>'
)
MARC_JSON = [*(written([each], "json") for each in MARC), sample("books.jsonl")]
JSON_WORDS = words('null|true|[]|{}|""|[[|{"a":|"fields"|"record"|"\\u001f"|"\\u001e"|"\\n"')
ALEPH_FILES = [ALEPH, sample("books.seq")]
ALEPH_WORDS = words("$$a|$$9^|$$9^^|^| L |FMT|LDR|DEL|000000001 ")

PICA_PLAIN = """\
001B $01999:01-03-19$t12:00:00.000
002@ $0Aau
003@ $0100000011
003O $aOCoLC$012345
004A $00-06-040453-1$fkart.
004L $04006381333931
007D $iBest.Nr.$096 2011
011@ $a2019$n[2019?]
021A $aDie @Salzstraße$dWege & Zölle, 12 $$$hZoë Müller
028A $9123456789$8Müller, Zoë *1901-1985* ; ID: gnd/1
034D $aXII, 345 S.
035E $a1:24 000
036E/01 $aKüsten$l17
101@ $a20
203@/01 $0900000011
209A/01 $aGeo 12$x00

002@ $0Tp1
003@ $010000002X
028A $dIda$aVane
""".encode()
_PICA = records(PICA_PLAIN)
PICA = {
    "pica-plain": [
        PICA_PLAIN,
        b"  003@ $0123\n- 021A $aOld\n+ 021A $aNew\n",
        "SET: S2 [1] TTL: 1 PPN: 123 SEITE1 .\n\n003@ ƒ0123\n028A ƒ9123456789Vane, Ida\n".encode(),
    ],
    "pica-import": [sample("titles.import")],
    **{
        name: [written(_PICA, name)]
        for name in ("pica-normalized", "pica-binary", "pica-xml", "pica-json")
    },
}
PICA_WORDS = words("003@|101@ |203@/01 |209A/100 |/00|/|$$|$9|ƒ|\x1f0|\x1e|\x1d|\n- |\n+ |SET: ")

_SERIAL = {
    "publication_title": "Tides",
    "online_identifier": "0028-0836",
    "title_url": "https://j.example/t",
    "date_first_issue_online": "1990-01-01",
    "num_first_vol_online": "12",
    "embargo_info": "R10Y;P30D",
}
LISTS = [
    kbart(EBOOK, _SERIAL, _SERIAL | {"date_last_issue_online": "1995"}),
    f'Title,Author,ISBN,URL,Year\n"Salt, ""roads""\n2",Vane,{ONLINE},http://a.example,2019\n'.encode(),
    "sep=;\nListe\n\nTitel;E-ISBN;DOI;OCLC\nZölle;9,78031E+12;10.1/x;12\n".encode("cp1252"),
]
LIST_WORDS = words('\t|"|""|sep=|Title|ISBN|=HYPERLINK("|E+|http://[|P1Y|9999-99-99')


def _undated(workbook):
    """Without the time of saving, so that a seed always makes the same bytes."""
    with zipfile.ZipFile(BytesIO(workbook)) as archive:
        names = [name for name in archive.namelist() if not name.startswith("docProps")]
        return zipped({name: archive.read(name) for name in names})


_ROWS = [
    ["Title", "ISBN", "URL", "Year"],
    ["Salt roads", int(ONLINE), "Link", date(2019, 3, 1)],
    ["Zölle", 3.5, '=HYPERLINK("https://a.example/z","Link")', True],
]
WORKBOOKS = [_undated(xlsx({"C2": "https://a.example/s"}, Notes=[["Spring"]], Titles=_ROWS))]
WORKBOOK_WORDS = words(
    'XFD1048576|A1:XFD1048576|ZZZZ|A0| t="s"| t="d"| t="e"| s="9"| hidden="1"|<row/>|<c/>|_x0000_|'
    "_xD800_|_x001F_"
)

QUERIES = words(
    'salt roads|ti="salt roads" and (au=müller or su=tide*) not yr<1990|isbn=0-06-040453-1|'
    "ti,phr,rtrn=die salz|ti,ext=“Sheet XIV”|title,first-in-field=die|salt %2 roads !3 c++|"
    "yr=1990-2019|date,ge=2000 or yr<>2019|(OCoLC)ocm00012345|(DE-627)100000011|"
    'title:salt AND author:"zoë müller"|Die Salzstraße : Wege / Z. Müller (2019)|'
    "url=https://a.example/s?|au=(vane or (ida not (塩の道)))|0028-0836|heading=vane*"
)
QUERY_WORDS = words(
    " and | or | not |ti=|kw,ext=|yr=|yr>|isbn=|oclc=|description=|au,phr=|,ne|,rtrn|<>| %99 | ! |"
    '*|?|"|“|«|(|)|the| NEAR |_|c#'
)

DUMPS = [
    each.encode() if isinstance(each, str) else each
    for style, each in STYLES.items()
    if style != "gzip"
]
YAML = [RULES.encode()]
RULE_WORDS = words(
    "NULL|DEFAULT|''|'LDR'|'1..'|'021A'|'authority'|'description'|0x00|0xff|LAST_INSERT_ID()|"
    "(SELECT |MAX(matcher_id)| FROM matchpoints| WHERE score = 900|matcher_id|/*|-- |\\0|"
    "&a |*a |!!binary |!x |? |: |- |~|\n---\n|>\n|\\U00110000|\\x00"
)
