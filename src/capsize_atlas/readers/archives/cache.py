"""Results kept by the digest of all that they depend on, so that none can be stale."""

import hashlib
import json
import os
import shutil
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Cache:
    """One small file for each result. The folder is named for the program that wrote them."""

    folder: Path
    writable: bool = True

    def get(self, key: str) -> Any:
        """The value, or None if it is absent, damaged or edited."""
        with suppress(OSError, ValueError), open(self._path(key), "rb") as file:
            checksum, _, text = file.read().partition(b"\n")
            if checksum == _checksum(key, text):
                return json.loads(text)
        return None

    def put(self, key: str, value: object) -> None:
        if not self.writable:
            return
        path, text = self._path(key), json.dumps(value).encode()
        with suppress(OSError):  # a full disk here costs only time
            if not os.path.isdir(self.folder):
                self.folder.mkdir(parents=True, exist_ok=True)
            # A file that is half written fails its checksum, so it needs no other name meanwhile.
            with open(path, "wb") as file:
                file.write(_checksum(key, text) + b"\n" + text)

    def remove_other_programs(self) -> None:
        for other in self.folder.parent.glob("*"):
            if other != self.folder:
                shutil.rmtree(other, ignore_errors=True)

    def _path(self, key: str) -> str:
        return os.path.join(self.folder, hashlib.sha256(key.encode()).hexdigest())


def _checksum(key: str, text: bytes) -> bytes:
    return hashlib.sha256(key.encode() + text).hexdigest().encode()
