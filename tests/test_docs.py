import re
import runpy

import pytest

from capsize_atlas.core.resources import ROOT

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def text(page):
    return page.read_text(encoding="utf-8")


def prose(page):
    return re.sub(r"```.*?```", "", text(page), flags=re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_every_link_leads_somewhere(page):
    for target in re.findall(r'(?:\]\(|src=")([\w./#-]+)[)"]', prose(page)):
        path, _, anchor = target.partition("#")
        linked = page.parent / path if path else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors(linked), target


def test_the_readme_lists_every_page():
    unlisted = [page.name for page in ROOT.glob("docs/*.md") if page.name not in text(PAGES[0])]
    assert unlisted == []


def test_the_config_reference_is_that_of_the_models():
    tool = runpy.run_path(str(ROOT / "tools/config_reference.py"))
    assert text(tool["REFERENCE"]) == tool["reference"](), "run tools/config_reference.py"


def test_the_readmes_two_lines_for_real_storms_are_in_the_example():
    [block] = re.findall(r"```yaml\n(.*?)```", text(PAGES[0]), re.DOTALL)
    commented = "".join(f"  # {line[2:]}\n" for line in block.splitlines())
    assert commented in text(ROOT / "config/config.yaml")
