"""Chromium, and a real site for it to visit."""

import os
import shutil
from dataclasses import dataclass

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.installation import Installation
from tests.server import serving
from tests.services import unavailable

USERS = {"staff": "Staff", "librarian": "Librarians", "administrator": "Administrators"}

# Cheap to make; Django replaces the hash with a full-strength one at the first sign-in.
CREATE_USERS = f"""
from django.contrib.auth.hashers import PBKDF2PasswordHasher
from django.contrib.auth.models import Group, User

for name, group in {USERS!r}.items():
    password = PBKDF2PasswordHasher().encode("pw", "salt", iterations=1)
    User.objects.create(username=name, password=password).groups.add(Group.objects.get(name=group))
"""


@dataclass(frozen=True)
class Site:
    url: str  # with no slash at the end
    dovetail: Installation

    def run(self, *args):
        """Run a command on the site's data folder. It must succeed."""
        result = self.dovetail(*args)
        assert result.returncode == 0, result.stderr
        return result

    def sign_in(self, page, role):
        """Sign in as "staff", "librarian" or "administrator"; the group's name does as well."""
        page.context.clear_cookies()
        page.goto(f"{self.url}/login/")
        page.fill("[name=username]", role.lower().removesuffix("s"))
        page.fill("[name=password]", "pw")
        page.get_by_role("button", name="Sign in").click()
        page.wait_for_url(f"{self.url}/")


@pytest.fixture(scope="session")
def chromium():
    names = [os.environ.get("DOVETAIL_TEST_CHROMIUM", "chromium"), "chromium-browser"]
    return next(filter(None, map(shutil.which, names)), None) or unavailable(
        "Browser tests need Chromium: install it, or set DOVETAIL_TEST_CHROMIUM to its path"
    )


@pytest.fixture(scope="session")
def with_users(migrated, postgres, tmp_path_factory):
    with migrated.copy(tmp_path_factory.mktemp("users") / "home", postgres) as dovetail:
        result = dovetail("shell", "--command", CREATE_USERS)
        assert result.returncode == 0, result.stderr
        yield dovetail


@pytest.fixture
def site(chromium, with_users, postgres, tmp_path):
    with with_users.copy(tmp_path / "site", postgres) as dovetail, serving(dovetail) as server:
        yield Site(server.url, dovetail)


@pytest.fixture
def page(chromium):
    # Started and stopped for each test: Django refuses queries while Playwright's event loop runs.
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        context = browser.new_context(viewport={"width": 1360, "height": 900}, locale="en-GB")
        page = context.new_page()
        expect.set_options(timeout=30_000)
        errors = []
        page.on("pageerror", lambda error: errors.append(f"{page.url}: {error}"))
        yield page
        browser.close()
    assert not errors, "JavaScript errors:\n" + "\n".join(errors)


@pytest.fixture
def assert_accessible():
    """Checks the project's own markup, which is whatever is inside `.dt`, unless told more."""

    def check(page, within=".dt"):
        expect(page.locator(within).first).to_be_visible()
        faults = [
            f"{violation['id']}: {node['html']}\n{node['failureSummary']}"
            for violation in Axe().run(page, context=within).response["violations"]
            if violation["impact"] in ("serious", "critical")
            for node in violation["nodes"]
        ]
        assert not faults, f"{page.url}\n" + "\n".join(faults)

    return check
