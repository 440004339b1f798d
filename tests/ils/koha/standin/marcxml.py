"""MARCXML as Koha's Perl library reads and writes it."""

from lxml import etree

from records.record import Field, Flavour, Record

SLIM = "http://www.loc.gov/MARC21/slim"


def parse(body, flavour):
    """Only the first record counts, and XML that is not MARC is an empty record."""
    root = etree.fromstring(body, etree.XMLParser(resolve_entities=False))
    element = next(root.iter("{*}record"), root)
    leader = element.findtext("{*}leader") or " " * 24
    taken_for_marc8 = flavour is Flavour.MARC21 and leader[9:10] != "a"

    def text(node):
        value = node.text or ""
        return "" if taken_for_marc8 and not value.isascii() else value

    fields = []
    for child in element.iterchildren("{*}controlfield", "{*}datafield"):
        if child.tag.endswith("controlfield"):
            fields.append(Field(child.get("tag"), text(child)))
        else:
            head = child.get("ind1", " ") + child.get("ind2", " ")
            fields.append(
                Field.of(child.get("tag"), head, [(s.get("code"), text(s)) for s in child])
            )
    return Record.of(fields, leader, flavour)


def element_of(record):
    element = etree.Element(f"{{{SLIM}}}record", nsmap={None: SLIM})
    base = 25 + 12 * len(record.fields)
    length = min(99_999, base + len(record.text.encode()))
    leader = f"{length:05}{record.leader[5:12]}{base:05}{record.leader[17:]}"
    etree.SubElement(element, f"{{{SLIM}}}leader").text = leader
    for field in record.fields:
        if field.is_control:
            etree.SubElement(element, f"{{{SLIM}}}controlfield", tag=field.tag).text = field.text
            continue
        first, second = field.head.ljust(2)[:2]
        parent = etree.SubElement(
            element, f"{{{SLIM}}}datafield", tag=field.tag, ind1=first, ind2=second
        )
        for code, value in field.subfields:
            etree.SubElement(parent, f"{{{SLIM}}}subfield", code=code).text = value
    return element


def single(record):
    return etree.tostring(element_of(record), encoding="UTF-8", xml_declaration=True)


def collection(records):
    root = etree.Element(f"{{{SLIM}}}collection", nsmap={None: SLIM})
    root.extend(map(element_of, records))
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True)
