"""Markdown files as pages whose links work on the site as they do in the repository."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path
from urllib.parse import urlsplit

from django.conf import settings
from django.urls import reverse
from django.utils.safestring import SafeString, mark_safe
from markdown_it import MarkdownIt
from markdown_it.token import Token

FOLDER: Path = settings.BASE_DIR / "docs"
CONTENTS = "README"

_markdown = MarkdownIt("commonmark", {"html": False}).enable("table")


@dataclass(frozen=True, slots=True)
class Link:
    title: str
    address: str


@dataclass(frozen=True, slots=True)
class Page:
    title: str
    html: SafeString
    sections: tuple[Link, ...]


@cache
def names() -> frozenset[str]:
    return frozenset(path.stem for path in FOLDER.glob("*.md"))


def images() -> dict[str, Path]:
    return {path.name: path for path in (FOLDER / "images").iterdir()}


def address(name: str, anchor: str = "") -> str:
    path = reverse("manual") if name == CONTENTS else reverse("manual_page", args=[name])
    return f"{path}#{anchor}" if anchor else path


@cache
def read(name: str) -> Page:
    tokens = _parse(name)
    headings = _anchor_headings(tokens)
    for token in tokens:
        if token.type == "fence":
            token.attrSet("tabindex", "0")  # so that the keyboard can scroll a long line
    html = _markdown.renderer.render(tokens, _markdown.options, {})
    sections = tuple(link for tag, link in headings if tag == "h2")
    return Page(headings[0][1].title, mark_safe(html), sections)


@cache
def contents() -> dict[str, list[Link]]:
    """The pages under the headings, and in the order, that the contents page gives them."""
    parts: dict[str, list[Link]] = {}
    tokens = _parse(CONTENTS)
    for before, token in pairwise(tokens):
        if before.type == "heading_open" and before.tag == "h2":
            links = parts[token.content] = []
        elif before.type == "td_open" and token.children and token.children[0].tag == "a":
            links.append(Link(token.children[1].content, str(token.children[0].attrs["href"])))
    return parts


def _parse(name: str) -> list[Token]:
    tokens = _markdown.parse((FOLDER / f"{name}.md").read_text(encoding="utf-8"))
    for block in tokens:
        for token in block.children or ():
            if token.type == "link_open":
                _point_at_site(token)
            elif token.type == "image":
                file = Path(str(token.attrs["src"])).name
                token.attrSet("src", reverse("manual_image", args=[file]))
    return tokens


def _point_at_site(link: Token) -> None:
    target = urlsplit(str(link.attrs["href"]))
    if target.scheme or not target.path:
        return
    if target.path.startswith("../"):
        # Only the source code has this file, so the link's words are left as words.
        link.attrs = {"title": target.path.removeprefix("../")}
    else:
        link.attrSet("href", address(target.path.removesuffix(".md"), target.fragment))


def _anchor_headings(tokens: list[Token]) -> list[tuple[str, Link]]:
    """Gives each heading the anchor that GitHub gives it."""
    found = []
    seen: Counter[str] = Counter()
    for opening, inline in pairwise(tokens):
        if opening.type == "heading_open":
            title = "".join(child.content for child in inline.children or ())
            slug = re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
            anchor = f"{slug}-{seen[slug]}" if seen[slug] else slug
            seen[slug] += 1
            opening.attrSet("id", anchor)
            found.append((opening.tag, Link(title, f"#{anchor}")))
    return found
