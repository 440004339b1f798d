"""What screens call a rule's grades, grounds and materials."""

from collections.abc import Collection

from django.utils.text import get_text_list
from django.utils.translation import gettext_lazy as _

from matching.comparisons.grade import Grade
from matching.rules.rule import Ground
from records.description.materials import Material

GRADES = {
    Grade.SAME: _("same"),
    Grade.CLOSE: _("close"),
    Grade.DIFFERENT: _("different"),
    Grade.MISSING: _("missing"),
}
GROUNDS = {
    Ground.KEY: _("a shared number"),
    Ground.NAME: _("title and name"),
    Ground.NUMBER: _("title and a lesser number"),
    Ground.SERIES: _("title and series"),
    Ground.PUBLISHER: _("title and publisher"),
}
GROUND_HELP = {
    Ground.KEY: _("(any matchpoint that is worth the threshold by itself)"),
    Ground.NAME: _("(an author, performer or corporate body)"),
    Ground.NUMBER: _("(a smaller matchpoint, or a report or publisher's number)"),
    Ground.SERIES: _("(or the work that both are part of)"),
    Ground.PUBLISHER: _("(not for a common title such as “Annual report”)"),
}
MATERIALS = {
    Material.BOOK: _("books"),
    Material.SERIAL: _("serials"),
    Material.ARTICLE: _("articles"),
    Material.SCORE: _("scores"),
    Material.MAP: _("maps"),
    Material.SOUND: _("sound"),
    Material.VIDEO: _("video"),
    Material.OTHER: _("other materials"),
    Material.AUTHORITY: _("authorities"),
}


def grades(chosen: Collection[Grade]) -> str:
    """For example: "close or different"."""
    return str(get_text_list([str(GRADES[each]) for each in Grade if each in chosen], _("or")))


def grounds(chosen: Collection[Ground]) -> str:
    return str(_(", or ")).join(str(GROUNDS[each]) for each in Ground if each in chosen)


def materials(chosen: Collection[Material]) -> str:
    return ", ".join(str(MATERIALS[each]) for each in Material if each in chosen)
