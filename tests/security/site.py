"""The site's addresses, the table of who may use them, and something real behind each."""

import io
import re
from dataclasses import replace
from enum import IntEnum
from pathlib import Path
from urllib.parse import quote

from django.contrib.auth.models import Group, User
from django.urls import get_resolver

from api.models import Token
from catalog.indexing.reindexing import finish as finish_indexes
from catalog.lookup.schemes import LookupScore
from catalog.models import Index, RecordVersion, StopWord
from catalog.writer import Cause, Change, write
from feeds.models import Collection, Feed
from ils.models import Part
from imports import jobs
from imports.duplicates import deciding, searching
from imports.intake import receiving
from imports.models import Action, Job, ModificationTemplate, OverlaySet, Profile
from imports.review import decisions
from matching.evaluation.jobs import evaluate_files
from records.modification.step import Verb
from tests.builders import book, isbn
from tests.fixtures import DAMAGED, as_file, finish, stage
from tests.ils.steps import download
from tests.rules import part, point, rule

# A formula, then ways out of text, of either kind of attribute and of an SQL string.
MARKUP = """=<xss>" onxss="' onxss='%s;--"""
LINES = f"{MARKUP}\r\nforged: {{{{ 6|add:31331 }}}}\x1b[2J"

Who = IntEnum("Who", "anyone member staff librarian administrator nobody")


def table():
    """{address: {method: the least that is let in}}"""
    lines = Path(__file__).with_name("access.txt").read_text().splitlines()
    rows = [line.split() for line in lines if line and not line.startswith("#")]
    return {
        route: {method: Who[who] for method, who in zip(cells[::2], cells[1::2], strict=True)}
        for route, *cells in rows
    }


def routes(patterns=None, prefix=""):
    """Every URL pattern, spelt as the table spells it."""
    for each in get_resolver().url_patterns if patterns is None else patterns:
        route = prefix + re.sub(r"\^\(\?P(<\w+>).*\)/\$", r"\1/", str(each.pattern))
        if hasattr(each, "url_patterns"):
            yield from routes(each.url_patterns, route)
        else:
            yield re.sub(r"<\w+:", "<", route) or "/"


def hostile_book(serial, *lines):
    return book(
        f"035 $a{MARKUP}",
        f"500 $a{LINES}\0",
        f"856 40$uhttps://example.org/{MARKUP}$ujavascript:xss()$z{MARKUP}",
        f"952 $p{MARKUP}{serial}",
        f"999 $c{MARKUP}{serial}",
        *lines,
        title=f"{MARKUP} salt\0\nroads",
        author=MARKUP,
        number=MARKUP,
        isbn=isbn(serial),
    )


class Site:
    """One of everything, with hostile text wherever a person or a file can put any."""

    def __init__(self):
        self.user = User.objects.create_user(MARKUP, first_name=LINES, last_name=MARKUP)
        group = Group.objects.create(name=LINES)
        self.user.groups.add(group)
        index = Index.objects.create(
            name="vendor", label=LINES, description=LINES, aliases=MARKUP, marc21="035$a"
        )
        finish_indexes()
        points = point("isbn", part("020", "a")), point("vendor", part("035", "a"), score=1)
        self.rule = rule(*points, code=MARKUP, description=LINES)
        self.rule.store(MARKUP, LINES)
        self.template = ModificationTemplate.objects.create(name=LINES, description=LINES)
        self.template.steps.create(action=Verb.ADD, tag="590", subfield="a", value=MARKUP)
        overlay = OverlaySet.objects.create(name=LINES, description=LINES)
        overlay.rules.create(tag="500", when="contains", subfield="a", text=MARKUP)
        self.profile = Profile.objects.create(
            name=LINES,
            description=LINES,
            rule=self.rule,
            overlay_set=overlay,
            template=self.template,
        )
        held = [hostile_book(1), hostile_book(2), hostile_book(3), hostile_book(3, "504 $aMore")]
        self.record, *_ = write([Change(each) for each in held], Cause(MARKUP, LINES))

        self.committed = self._stage(hostile_book(1, f"505 $a{MARKUP}"), hostile_book(4))
        finish(jobs.approve(self.committed, MARKUP))
        self.batch = self._stage(
            hostile_book(2, f"520 $a{MARKUP}"), hostile_book(3), hostile_book(5), DAMAGED
        )
        self.merged = finish(searching.start(self.rule, MARKUP)).batch
        self.search = finish(searching.start(self.rule, "second")).batch
        joining = stage(hostile_book(1, f"505 $a{MARKUP}"), collection=MARKUP)
        finish(jobs.approve(joining, MARKUP))
        self.download = download(Part.NEW, MARKUP)
        self.evaluation = self._evaluate()
        self.sync = Job.objects.create(kind="sync", state="failed", person=MARKUP, error=LINES)
        self.send = self._send()
        self.feed_file = self._feed_file()
        self.objects = {
            "catalog/index/": index,
            "catalog/stopword/": StopWord.objects.create(word=MARKUP),
            "catalog/lookupscore/": LookupScore.objects.first(),
            "imports/profile/": self.profile,
            "imports/overlayset/": overlay,
            "imports/modificationtemplate/": self.template,
            "auth/user/": self.user,
            "auth/group/": group,
        }
        self.version = RecordVersion.objects.filter(record_id=self.record).earliest("id")

    def _stage(self, *records):
        settings = replace(self.profile.import_settings, comment=LINES)
        job = receiving.receive(as_file(*records), f"{LINES}\0.html", settings, user=self.user)
        return finish(job).batch

    def _feed_file(self):
        """Its feed has no address, so that no request makes it ask a server."""
        feed = Feed.objects.create(
            name=LINES, collection=Collection.named(MARKUP), new_files=MARKUP, self_approve=True
        )
        return feed.files.create(folder=MARKUP, name=LINES, size=1, state="failed", note=LINES)

    def _send(self):
        arguments = {"batch": None, "dry_run": False, "limit": None, "removals": []}
        job = Job.objects.create(kind="send", state="failed", error=LINES, arguments=arguments)
        job.send_outcomes.create(
            record_id=self.record,
            record_type="biblio",
            title=LINES,
            state="failed",
            done=[LINES],
            reasons=[LINES],
            altered=[["500", LINES, MARKUP]],
        )
        return job

    def _evaluate(self):
        """One wrong match, so that the page shows both records."""
        number = '"{}"'.format(MARKUP.replace('"', '""'))
        labels = io.BytesIO(f"id1,id2,label\n{number},{number},different\n".encode())
        files = {"labels": labels} | {n: as_file(hostile_book(1)) for n in ("batch", "catalog")}
        return finish(evaluate_files(self.rule, MARKUP, files, LINES))

    def decide_and_merge(self):
        decisions.decide(self.batch.records.get(position=3), Action.ADD, MARKUP)
        assert deciding.accept_sure(self.merged, MARKUP)
        finish(jobs.approve(self.merged, MARKUP))

    def give_token(self, user):
        """Token pages show people their own, so the addresses name this one from now on."""
        self.objects["api/token/"], secret = Token.issue(user, LINES)
        return secret

    def address(self, route, **instead):
        owner = self.objects.get(route.partition("<")[0])
        values = {
            "app_label": "imports",
            "batch_id": (self.search if "/groups/" in route else self.batch).pk,
            "code": self.rule.code,
            "collection_id": Collection.named(MARKUP).pk,
            "download_id": self.download.pk,
            "feed_id": self.feed_file.feed_id,
            "file_id": self.feed_file.pk,
            "format": "mrk",
            "id": self.user.pk,
            "image_name": "review.png",
            "job_id": self.evaluation.pk,
            "job_number": self.sync.pk,
            "matcher_id": self.rule.pk,
            "name": "swagger-ui.css",
            "number": 1,
            "object_id": owner and owner.pk,
            "page_name": "review",
            "part": "new",
            "pk": owner and owner.pk,
            "position": 1,
            "record_id": self.record,
            "send_id": self.send.pk,
            "template_id": self.template.pk,
            "version_id": self.version.pk,
            "what": "original",
        } | instead
        return "/" + re.sub(r"<(\w+)>", lambda m: quote(str(values[m[1]])), route).lstrip("/")
