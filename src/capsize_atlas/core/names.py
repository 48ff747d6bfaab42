"""Users' names as parts of paths."""

import hashlib
import re
import unicodedata

_SAFE = re.compile(r"[A-Za-z0-9]([A-Za-z0-9._-]{0,58}[A-Za-z0-9])?")
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def slug(name: str) -> str:
    """The name itself where it is safe in a path and an address; else its letters and a digest.

    A slug depends on its own name alone, so adding a ship never renames another's files.
    """
    if _SAFE.fullmatch(name) and not _WINDOWS_DEVICE.fullmatch(name):
        return name
    latin = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    stem = re.sub(r"[^a-z0-9]+", "-", latin)[:40].strip("-")
    return f"{stem or 'name'}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"
