"""What takes the place of an element's grade, and of its value, where habits are allowed for."""

from matching.comparisons.element import Show, every, listed, text
from matching.comparisons.grade import Grader
from matching.comparisons.habits import names, numbers, one_address, particulars, titles, version
from matching.comparisons.materials import scores
from records.description import music, physical
from records.description.titles import languages

GRADERS: dict[str, Grader] = {
    "title": titles.title,
    "full-title": titles.full_title,
    "title-numbers": titles.title_numbers,
    "part": titles.part,
    "edition": titles.edition,
    "series": titles.series,
    "series-number": titles.series_number,
    "language": titles.language,
    "author": names.author,
    "responsibility": names.responsibility,
    "publisher": names.publisher,
    "place": names.place,
    "date": particulars.date,
    "extent": one_address.extent,
    "volumes": particulars.volumes,
    "carrier": particulars.carrier,
    "electronic": particulars.electronic,
    "presentation": scores.presentation,
    "identifier": numbers.identifier,
    "document-number": one_address.document_number,
    "version": version.version,
}
VALUES: dict[str, Show] = {
    "part": lambda d: text("part_number", "part_name")(d) or text("title", "subtitle")(d),
    "author": lambda d: text("person", "body", "people", "bodies")(d) or d.text("responsibility"),
    "date": lambda d: d.text("date") or d.text("coded_year"),
    "language": listed(languages),
    "series": every("series", "host"),
    "series-number": every("series_number", "host_place"),
    "carrier": listed(physical.carriers),
    "presentation": listed(music.presentations),
    "identifier": every("isbn", "issn", "lccn"),
    "document-number": every("government_number", "report_number"),
    "version": lambda d: "; ".join(
        # The short ones first, because a long value is shown cut.
        value.strip(" /:;,=")
        for name in ("edition", "date", "extent", "publisher", "title")
        for value in d.apart(name)
    ),
}
