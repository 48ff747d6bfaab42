"""MkDocs hooks that let the same Markdown read well in the repository and as an offline site."""

import html
import posixpath
import re
from collections.abc import Iterator
from pathlib import Path

import workflow_page
from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.pages import Page

ROOT = Path(__file__).parents[1]
OUTSIDE = "repository/"  # where the site keeps the linked files that are not under docs/
ASSETS = ["icon.svg", "vendor/iframe-worker.js", "vendor/iframe-worker.LICENSE.txt"]
# Code is matched too, so that what looks like a link in it is passed over.
CODE_OR_LINK = re.compile(r"(?s)```.*?```|`[^`\n]*`|(?<=\]\()(?P<path>[\w./-]+)(?=[#)])")
MATHS = re.compile(r'(?s)<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>')


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add a page for each file outside docs/ that a page links to, and the workflow's graph."""
    pending = [f"docs/{file.src_uri}" for file in files.documentation_pages()]
    while pending:
        for path in linked_from(pending.pop()):
            if path.startswith("docs/") or files.get_file_from_path(site_path(path)):
                continue
            if (ROOT / path).is_file():  # or else MkDocs reports the broken link
                page = File.generated(config, site_path(path), content=as_page(path))
                page.inclusion = InclusionLevel.NOT_IN_NAV
                files.append(page)
                pending += [path] if path.endswith(".md") else []
    for name in ASSETS:
        source = str(ROOT / "site/assets" / name)
        files.append(File.generated(config, f"assets/{name}", abs_src_path=source))
    files.append(File.generated(config, workflow_page.PICTURE, content=workflow_page.picture()))
    return files


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    here = page.file.src_uri
    source = here.removeprefix(OUTSIDE) if here.startswith(OUTSIDE) else f"docs/{here}"

    def relink(match: re.Match[str]) -> str:
        if not match["path"]:
            return match[0]
        target = site_path(resolve(source, match["path"]))
        return posixpath.relpath(target, posixpath.dirname(here) or ".")

    markdown = CODE_OR_LINK.sub(relink, markdown)
    if workflow_page.MARK in markdown:
        markdown = markdown.replace(workflow_page.MARK, workflow_page.section())
    return markdown


def on_page_content(content: str, **_: object) -> str:
    """LaTeX as MathML, which browsers draw with no script or network."""

    def mathml(match: re.Match[str]) -> str:
        tag, display = match[1], "block" if match[1] == "div" else "inline"
        drawn = convert(html.unescape(match[2]), display=display)
        return f'<{tag} class="arithmatex">{drawn}</{tag}>'

    return MATHS.sub(mathml, content)


def linked_from(source: str) -> Iterator[str]:
    for match in CODE_OR_LINK.finditer((ROOT / source).read_text(encoding="utf-8")):
        if match["path"]:
            yield resolve(source, match["path"])


def resolve(source: str, link: str) -> str:
    """The path from the repository's root of a link in `source`."""
    return posixpath.normpath(posixpath.join(posixpath.dirname(source), link))


def site_path(path: str) -> str:
    if path.startswith("docs/"):
        return path.removeprefix("docs/")
    return OUTSIDE + (path if path.endswith(".md") else f"{path}.md")


def as_page(path: str) -> str:
    text = (ROOT / path).read_text(encoding="utf-8")
    if path.endswith(".md"):
        return text
    language = {".yaml": "yaml", ".cff": "yaml", ".json": "json"}.get(Path(path).suffix, "text")
    return f"---\nsearch: {{exclude: true}}\n---\n# {path}\n\n````{language}\n{text}````\n"
