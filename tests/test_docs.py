import pkgutil
import re

import generate
import pytest
import yaml

import capsize_atlas
from capsize_atlas.core.resources import ROOT

PAGES = [ROOT / name for name in ("README.md", "CONTRIBUTING.md", "config/README.md")]
PAGES += sorted(ROOT.glob("docs/**/*.md"))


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


@pytest.mark.parametrize("name", generate.GENERATED)
def test_each_generated_file_is_current(name):
    assert text(ROOT / name) == generate.GENERATED[name](), "run `make generate`"


def test_the_api_page_has_every_public_name():
    shown = re.findall(r"(?m)^::: capsize_atlas\.(\w+)$", text(ROOT / "docs/python-api.md"))
    assert sorted(shown) == sorted(capsize_atlas.__all__)


def test_the_citation_is_of_this_version():
    assert yaml.safe_load(text(ROOT / "CITATION.cff"))["version"] == capsize_atlas.__version__


def test_hosted_ci_calls_the_targets_that_the_script_does():
    hosted = yaml.safe_load(text(ROOT / ".github/workflows/ci.yml"))["jobs"]["make"]
    called = re.findall(r"(?m)^make (\w+)", text(ROOT / ".ci/run"))
    assert sorted(hosted["strategy"]["matrix"]["target"]) == sorted(called)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_each_module_or_function_that_a_page_names_exists(page):
    names = re.findall(r"`((?:atlas|core|estimators|report|sea)\.[\w.]+)`", text(page))
    for name in names:
        if not name.endswith((".nc", ".css", ".md", ".py")):
            assert pkgutil.resolve_name(f"capsize_atlas.{name}")


def test_the_readmes_two_lines_for_real_storms_are_in_the_example():
    [block] = re.findall(r"```yaml\n(.*?)```", text(PAGES[0]), re.DOTALL)
    commented = "".join(f"  # {line[2:]}\n" for line in block.splitlines())
    assert commented in text(ROOT / "config/config.yaml")
