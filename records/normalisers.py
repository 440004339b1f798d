"""The normalisers a rule's components can name. Koha's keep their names and their effects."""

from collections.abc import Callable
from dataclasses import dataclass

from records.folding import naco
from records.identifiers import isbn, issn, lccn, oclc
from records.messages import Message, context_message

_LEGACY_DELETED = str.maketrans("", "", ".;:,[]()/'\"")


@dataclass(frozen=True, slots=True)
class Normaliser:
    name: str
    label: str
    help: str
    apply: Callable[[str], str]


NORMALISERS: dict[str, Normaliser] = {
    normaliser.name: normaliser
    for normaliser in (
        Normaliser(
            "none",
            context_message("normaliser", "None"),
            Message("Leaves the text as it is: “Salt roads /” stays “Salt roads /”."),
            lambda text: text,
        ),
        Normaliser(
            "remove_spaces",
            Message("Remove spaces"),
            Message("Takes out every space: “n 79 0123” becomes “n790123”."),
            lambda text: "".join(text.split()),
        ),
        Normaliser(
            "upper_case",
            Message("Upper case"),
            Message("Turns letters into capitals: “Café” becomes “CAFÉ”."),
            str.upper,
        ),
        Normaliser(
            "lower_case",
            Message("Lower case"),
            Message("Turns capitals into small letters: “OCM12” becomes “ocm12”."),
            str.lower,
        ),
        Normaliser(
            "legacy_default",
            Message("Legacy default"),
            Message(
                "Uses capitals and drops common punctuation, but keeps accents and hyphens: “The "
                "owl's way /” becomes “THE OWLS WAY”."
            ),
            lambda text: " ".join(text.upper().translate(_LEGACY_DELETED).split()),
        ),
        Normaliser(
            "ISBN",
            "ISBN",
            Message(
                "Writes a valid ISBN as 13 digits and leaves other text alone: “0-06-040453-1 "
                "(pbk.)” becomes “9780060404536”."
            ),
            lambda text: isbn(text) or text,
        ),
        Normaliser(
            "ISSN",
            "ISSN",
            Message(
                "Writes a valid ISSN without its hyphen and leaves other text alone: “2434-561x” "
                "becomes “2434561X”."
            ),
            lambda text: issn(text) or text,
        ),
        Normaliser(
            "LCCN",
            "LCCN",
            Message(
                "Writes a Library of Congress number in its standard form and leaves other text "
                "alone: “n 78-89035” becomes “n78089035”."
            ),
            lambda text: lccn(text) or text,
        ),
        Normaliser(
            "OCLC",
            Message("OCLC number"),
            Message(
                "Keeps the digits of a number marked as OCLC's and discards anything else: "
                "“(OCoLC)ocm00012345” becomes “12345”."
            ),
            oclc,
        ),
        Normaliser(
            "NACO",
            "NACO",
            Message(
                "Drops capitals, accents and punctuation, apart from the first comma: “Brontë, "
                "Anne.” becomes “bronte, anne”."
            ),
            lambda text: naco(text, keep_comma=True),
        ),
        Normaliser(
            "Biblionumber",
            Message("Koha record number"),
            Message("Only trims spaces from the ends: “ 42 ” becomes “42”."),
            str.strip,
        ),
    )
}
