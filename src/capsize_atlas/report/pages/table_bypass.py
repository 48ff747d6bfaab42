"""Carrying tables past MkDocs' parsers, which would spend most of a site's build on their cells."""

import re
from typing import Any

from mkdocs.config.base import LegacyConfig
from mkdocs.plugins import BasePlugin

_TABLE = re.compile(r'(<div class="table"[^>]*>)(<table class="data">.*?</table>)', re.DOTALL)
_STAND_IN = re.compile(r'<table data-held="(\d+)">[^<]*</table>')
_TAG = re.compile(r"<[^>]*>")


class TableBypass(BasePlugin[LegacyConfig]):  # type: ignore[no-untyped-call]
    """Holds back each table, which is finished HTML, and leaves its words for the search index."""

    def __init__(self) -> None:
        self._held: list[str] = []

    def on_page_markdown(self, markdown: str, /, **_: Any) -> str:
        return _TABLE.sub(self._hold, markdown)

    def on_post_page(self, output: str, /, **_: Any) -> str:
        return _STAND_IN.sub(lambda stand_in: self._held[int(stand_in[1])], output)

    def _hold(self, found: re.Match[str]) -> str:
        frame, table = found.groups()
        words = "" if "data-search-exclude" in frame else _TAG.sub(" ", table)
        self._held.append(table)
        return f'{frame}<table data-held="{len(self._held) - 1}">{words}</table>'
