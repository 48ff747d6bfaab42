"""The hooks that make the manual a site. `make docs` checks every link of the whole."""

from types import SimpleNamespace

import manual_hooks
import markdown
import pytest
import workflow_page


@pytest.mark.parametrize(
    ("page", "written", "on_the_site"),
    [
        ("index.md", "[a](risk.md#criteria)", "[a](risk.md#criteria)"),
        ("index.md", "[a](../LICENSE)", "[a](repository/LICENSE.md)"),
        ("theory/sea.md", "[a](../../CONTRIBUTING.md#b)", "[a](../repository/CONTRIBUTING.md#b)"),
        ("repository/CONTRIBUTING.md", "[a](docs/model.md)", "[a](../model.md)"),
        ("repository/CONTRIBUTING.md", "[a](config/README.md)", "[a](config/README.md)"),
        ("index.md", "`[a](../LICENSE)`", "`[a](../LICENSE)`"),
    ],
)
def test_a_link_of_the_repository_leads_to_the_same_file_on_the_site(page, written, on_the_site):
    page = SimpleNamespace(file=SimpleNamespace(src_uri=page))
    assert manual_hooks.on_page_markdown(written, page) == on_the_site


def test_mathematics_needs_no_script():
    page = markdown.markdown(
        "Where $a < b$:\n\n$$\\frac{a}{b}$$",
        extensions=["pymdownx.arithmatex"],
        extension_configs={"pymdownx.arithmatex": {"generic": True}},
    )
    drawn = manual_hooks.on_page_content(page)
    assert drawn.count("<math") == 2
    assert "<mfrac>" in drawn
    assert "\\" not in drawn


@pytest.mark.slow
def test_the_graph_leads_from_every_rule_to_the_default_target():
    graph = workflow_page.rule_graph()
    assert graph.keys() - set().union(*graph.values()) == {"all"}
