"""Results kept by the digest of all that they depend on, so that none can be stale."""

import json
import os
import shutil
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from capsize_atlas.core.digests import value_digest


@dataclass(frozen=True)
class Cache:
    """One small file for each result. The folder is named for the program that wrote them."""

    folder: Path
    writable: bool = True

    def get(self, key: object) -> Any:
        """The value, or None if it is absent, damaged or edited."""
        with suppress(OSError, ValueError, TypeError):
            value, seal = json.loads(self._path(key).read_bytes())
            if seal == value_digest([key, value]):
                return value
        return None

    def put(self, key: object, value: object) -> None:
        if not self.writable:
            return
        path = self._path(key)
        partial = path.with_suffix(f".{os.getpid()}")
        with suppress(OSError):  # a full disk here costs only time
            self.folder.mkdir(parents=True, exist_ok=True)
            partial.write_text(json.dumps([value, value_digest([key, value])]), encoding="ascii")
            partial.replace(path)

    def remove_other_programs(self) -> None:
        for other in self.folder.parent.glob("*"):
            if other != self.folder:
                shutil.rmtree(other, ignore_errors=True)

    def _path(self, key: object) -> Path:
        return self.folder / value_digest(key)
