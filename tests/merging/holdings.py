"""PICA+ records with local records and copies."""

from records.record import Field, Flavour, Record


def title(*lines, ppn="111"):
    """Each of `lines` is a line of PICA Plain, or a list of them."""
    fields = []
    for line in _flat(
        ["002@ $0Oau", f"003@ $0{ppn}", "004A $09780306406157", "021A $aSalz", *lines]
    ):
        label, _, text = line.partition(" ")
        fields.append(Field(label[:4], label[5:] + text.replace("$", "\x1f")))
    return Record.of(fields, flavour=Flavour.PICA)


def library(iln, *lines):
    return [f"101@ $a{iln}", *lines]


def copy(epn, shelf_mark, *more, number=1):
    lines = [epn and f"203@ $0{epn}", f"209A $a{shelf_mark}", *more]
    return [f"{line[:4]}/{number:02d}{line[4:]}" for line in lines if line]


def _flat(lines):
    return [each for line in lines for each in ([line] if isinstance(line, str) else _flat(line))]
