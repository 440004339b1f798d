"""Files and folders that settings name. Each is given back as a full path."""

import os
from pathlib import Path

from config.environment.values import WrongSetting, text


def folder(name: str) -> str:
    path = _given(name)
    if path and not (os.access(path, os.R_OK | os.X_OK) and Path(path).is_dir()):
        raise WrongSetting(
            name,
            f"is {path}, which is not a folder that this user can read",
            "Create or mount it, check its permissions, or unset the variable",
        )
    return path


def authorities(name: str) -> str:
    if path := _given(name):
        require_certificates(name, path)
    return path


def require_certificates(name: str, path: str) -> None:
    import ssl

    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(path)
    except OSError as error:
        cause = "holds no PEM certificate" if isinstance(error, ssl.SSLError) else "cannot be read"
        raise WrongSetting(
            name,
            f"names {path}, which {cause}",
            "Give a file that this user can read, with -----BEGIN CERTIFICATE----- in it",
        ) from None


def full(name: str, path: str) -> Path:
    try:
        return Path(path).expanduser().absolute()
    except RuntimeError:
        raise WrongSetting(name, f"is {path}, in nobody's home", "Give the full path") from None


def _given(name: str) -> str:
    return text(name) and str(full(name, text(name)))
