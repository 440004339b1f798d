"""The site serves its manual, and every screen leads to the right part of it."""

from urllib.parse import urldefrag, urljoin

import pytest
from lxml import html

from config.manual import pages, topics
from tests.security.site import Site, Who, table

pytestmark = pytest.mark.django_db


def broken(client, addresses):
    documents = {}
    for address in sorted(addresses):
        path, anchor = urldefrag(address)
        if path not in documents:
            response = client.get(path)
            text = response.getvalue()
            documents[path] = text if response.status_code == 200 else None
        if documents[path] is None or (
            anchor and f' id="{anchor}"'.encode() not in documents[path]
        ):
            yield address


def test_every_link_anchor_and_image_in_the_manual_resolves(client):
    addresses = {topics.address_for(pattern.replace("*", "")) for pattern in topics.TOPICS}
    for name in pages.names():
        here = pages.address(name)
        page = html.fromstring(client.get(here).text)
        assert page.xpath("//main/@lang") == ["en"]
        addresses |= {urljoin(here, each) for each in page.xpath("//main//@href|//main//@src")}
    ours = {each for each in addresses if each.startswith("/")}
    assert any(each.endswith(".png") for each in ours)
    assert not list(broken(client, ours))


def test_the_contents_name_every_page():
    listed = {link.address for links in pages.contents().values() for link in links}
    assert listed == {pages.address(name) for name in pages.names() - {pages.CONTENTS}}


def test_every_screen_links_to_a_page_of_the_manual(administrator, administrator_client, client):
    site = Site()
    site.give_token(administrator)
    links = {"login/": html.fromstring(client.get("/login/").text).xpath("//a[@rel='help']/@href")}
    for route, rights in table().items():
        if rights.get("GET", Who.nobody) not in (Who.anyone, Who.nobody):
            body = administrator_client.get(site.address(route)).getvalue()
            if b"<!DOCTYPE html>" in body[:500]:
                links[route] = html.fromstring(body).xpath("//a[@rel='help']/@href")
    assert len(links) > 80
    assert not [route for route, found in links.items() if found in ([], ["/manual/"])]
    assert links["imports/overlayset/add/"] == ["/manual/overlay/"]
    assert not list(broken(client, {found[0] for found in links.values()}))


@pytest.mark.parametrize("address", ["/manual/nothing/", "/manual/images/..", "/manual/images/x"])
def test_only_the_manuals_own_files_are_served(client, address):
    response = client.get(address)
    assert response.status_code == 404
    assert 'rel="help"' in response.text
