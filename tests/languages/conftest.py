import pytest

from tests.languages import pseudo


@pytest.fixture(scope="session")
def pseudo_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("locale")
    pseudo.write_catalogue(folder)
    return folder


@pytest.fixture
def pseudo_language(settings, pseudo_folder):
    """Whoever asks for German gets the pseudo-language."""
    settings.LOCALE_PATHS = [pseudo_folder]
