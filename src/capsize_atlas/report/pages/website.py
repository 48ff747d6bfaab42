"""From pages to a site that needs no server and no network."""

import shutil
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from mkdocs.commands.build import build
from mkdocs.config import load_config
from mkdocs.config.defaults import MkDocsConfig

from capsize_atlas.core.digests import files_under
from capsize_atlas.core.resources import SITE
from capsize_atlas.report.markup import escape
from capsize_atlas.report.pages.navigation import navigation
from capsize_atlas.report.pages.table_bypass import TableBypass
from capsize_atlas.study import Study

# Source maps and other languages' search would triple a small site.
_UNUSED = "*.map\n/sitemap.xml\n/assets/javascripts/lunr/\n/assets/images/favicon.png\n"
_MOVED = (".svg", ".csv", ".nc")  # most of a site's files: MkDocs would only copy them


def add_assets(source: Path) -> None:
    """Lay the site's own style sheet and scripts beside the pages."""
    for name, path in files_under(SITE / "assets").items():
        (source / "assets" / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, source / "assets" / name)  # not its mode, which may be read-only


def build_website(study: Study, source: Path, destination: Path) -> None:
    """The figures and the downloads are moved out of `source`."""
    config = _config(
        source,
        site_dir=str(destination.resolve()),
        site_name=str(escape(study.title)),
        nav=navigation(study, source),
        exclude_docs=_UNUSED + "".join(f"*{suffix}\n" for suffix in _MOVED),
    )
    config.theme.get_env = theme_templates  # type: ignore[method-assign]
    # The sitemap holds the day's date, and the 404 page works only at a server's root.
    config.theme.static_templates.clear()
    config.plugins["table-bypass"] = TableBypass()
    config.plugins.on_startup(command="build", dirty=False)
    try:
        build(config)
    finally:
        config.plugins.on_shutdown()
    for name, path in files_under(source).items():
        if path.suffix in _MOVED:
            (destination / name).parent.mkdir(parents=True, exist_ok=True)
            path.replace(destination / name)


@cache
def theme_templates() -> jinja2.Environment:
    """The theme's, kept so that they can be compiled before the site's job begins."""
    theme = _config(SITE / "assets").theme
    environment = theme.get_env()
    environment.loader = _ThemeFiles(theme.dirs)
    return environment


class _ThemeFiles(jinja2.FileSystemLoader):
    def list_templates(self) -> list[str]:
        """MkDocs copies nothing from a hidden folder, and the theme has 14,000 icons in one."""
        return sorted(
            {
                file.relative_to(folder).as_posix()
                for folder in self.searchpath
                for entry in Path(folder).glob("[!.]*")
                for file in (entry, *entry.rglob("*"))
                if file.is_file()
            }
        )


def _config(source: Path, **settings: Any) -> MkDocsConfig:
    return load_config(str(SITE / "mkdocs.yml"), docs_dir=str(source.resolve()), **settings)
