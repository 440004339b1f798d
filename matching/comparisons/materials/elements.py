"""The elements that only some materials have."""

from collections.abc import Callable

from django.utils.translation import gettext_lazy as _

from matching.comparisons.element import Element, Show, every, listed, text
from matching.comparisons.grade import by_equality, by_kind
from matching.comparisons.materials import maps, recordings, scores, serials
from records.description import authorities, dates, music, physical
from records.description.description import Description
from records.description.titles import Designations
from records.messages import Message, context_message


def _minutes(description: Description) -> str:
    found = physical.duration(description)
    return _("%d min.") % found.minutes if found else ""


def _designations(read: Callable[[Description], Designations]) -> Show:
    return listed(lambda d: [f"{kind} {n}" for kind, numbers in read(d).items() for n in numbers])


ELEMENTS = {
    "performers": Element(
        Message("cast or performer"),
        recordings.performers,
        lambda d: d.text("performers") or every("people", "bodies")(d),
        _("From the note and from headings. Close: each has one that the other lacks."),
    ),
    "discs": Element(
        Message("number of discs"), recordings.discs, text("extent"), _("Discs or cassettes.")
    ),
    "running-time": Element(
        Message("running time"),
        recordings.running_time,
        _minutes,
        _("Close: within 4%, or within what “circa” or whole hours leave open."),
    ),
    "work-number": Element(
        Message("opus or number"),
        scores.work_number,
        _designations(music.work_numbers),
        _("“Op. 3” is “Oeuvre III”. Close: one has some of the other's numbers."),
    ),
    "key": Element(
        context_message("music", "key"),
        scores.key,
        listed(music.keys),
        _("“B-Dur” is “si bémol majeur”."),
    ),
    "instruments": Element(
        Message("instrumentation"),
        scores.instruments,
        listed(music.instruments),
        _("Close: one names more instruments."),
    ),
    "voice": Element(
        Message("voice range"),
        scores.voice,
        listed(music.voices),
        _("High, medium or low voice; a choir's voices; two or four hands."),
    ),
    "coordinates": Element(
        Message("area covered"),
        maps.coordinates,
        text("coordinates"),
        _("A map's coordinates. Close: within a fifth of its width and height."),
    ),
    "map-series": Element(
        Message("map series"),
        maps.map_series,
        every("series"),
        _("Close: one name has more words."),
    ),
    "run": Element(
        Message("run of years"),
        serials.run,
        lambda d: d.text("numbering") or f"{d.text('coded_year')}-{d.text('coded_second_year')}",
        _("When a serial began and ended. Close: a year apart."),
    ),
    "host": Element(
        Message("host item"),
        serials.host,
        text("host"),
        _("What an article is in. Close: one title is shorter."),
    ),
    "host-pages": Element(
        Message("place in the host"),
        serials.host_pages,
        text("host_place"),
        _("An article's volume, issue and pages. Close: one gives fewer numbers."),
    ),
    "thesaurus": Element(
        Message("thesaurus"),
        lambda a, b: by_equality(authorities.thesaurus(a), authorities.thesaurus(b)),
        authorities.thesaurus,
        _("The vocabulary of an authority's heading, from 008/11, 040$f or its number."),
    ),
    "authority-number": Element(
        Message("authority number"),
        by_kind(authorities.numbers),
        _designations(authorities.numbers),
        _("Different: two numbers from one file, such as the GND or ISNI, in 024 or 035."),
    ),
    "life-dates": Element(
        Message("year of birth or death"),
        by_kind(authorities.life),
        _designations(authorities.life),
        _("From an authority's 046."),
    ),
    "meeting": Element(
        Message("meeting"),
        by_kind(dates.meeting),
        _designations(dates.meeting),
        _("The number and year of a conference."),
    ),
}
