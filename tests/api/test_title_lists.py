from django.core.files.uploadedfile import SimpleUploadedFile

from imports.models import Profile
from tests.api.test_routes import finished
from tests.title_lists import EBOOK, kbart, xlsx


def test_lists_are_staged_with_a_profiles_mapping_and_cannot_be_loaded(api):
    Profile.objects.create(name="Harbour", columns={"title": "Werk"})
    sheet = xlsx(Books=[["Werk", "Jahr"], ["Owls", 2001]])

    def send(route, **settings):
        files = [SimpleUploadedFile("a.xlsx", sheet), SimpleUploadedFile("b.txt", kbart(EBOOK))]
        return api.post(f"/api/v1/{route}", {"file": files, **settings})

    assert finished(api, send("batches", profile="Harbour"))["counts"]["new"] == 2
    assert "is a title list" in send("loads").text
