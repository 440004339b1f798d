import pytest

from core.secrets import SecretUnreadable, decrypt, encrypt


def test_a_secret_comes_back_and_is_not_in_its_token():
    token = encrypt("Schlüssel")
    assert "Schl" not in token
    assert decrypt(token) == "Schlüssel"


def test_another_installation_is_told_the_remedy(settings):
    token = encrypt("secret")
    settings.SECRET_KEY = "another installation"
    with pytest.raises(SecretUnreadable, match="DOVETAIL_ENCRYPTION_KEY"):
        decrypt(token)


def test_a_shared_key_works_across_folders_and_loses_no_earlier_secret(settings):
    earlier = encrypt("earlier")
    settings.DOVETAIL_ENCRYPTION_KEY = "k" * 32
    later = encrypt("later")
    assert decrypt(earlier) == "earlier"
    settings.SECRET_KEY = "another installation"
    assert decrypt(later) == "later"
