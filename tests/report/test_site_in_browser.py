"""The built site of the small study in Chromium, from a disk and from a server's sub-path."""

import io

import numpy as np
import pytest
from PIL import Image
from support.browser import address_of, chromium, visiting  # noqa: F401
from support.small_study import BUOY, LOADING, SHIP, config

from capsize_atlas.core.names import slug

AWKWARD = f"ships/{slug(SHIP)}/loadings/{slug(LOADING)}"
PHONE = {"width": 360, "height": 740}

# Every picture is fetched, and every fold opened, as if the reader had gone through the page.
READ_THROUGH = """async () => {
  document.querySelectorAll("details").forEach((fold) => (fold.open = true));
  const images = [...document.images];
  images.forEach((image) => (image.loading = "eager"));
  await Promise.all(images.map((image) => image.decode()));
  const injected = [...document.querySelectorAll("b, i, em, script")]
    .filter((element) => /^("light"|bank|study|alert\\(.*)$/.test(element.textContent));
  return {
    injected: injected.map((element) => element.outerHTML),
    escapes: document.body.innerText.match(/&#\\d+;|&(lt|gt|amp|quot);/g) ?? [],
    overflow: document.documentElement.scrollWidth - innerWidth,
  };
}"""


@pytest.fixture(scope="module")
def site(built_small_study):
    return built_small_study / "results/site"


@pytest.fixture(params=["file", "http"])
def address(site, request):
    with address_of(site, request.param) as address:
        yield address


@pytest.fixture
def browser(chromium):  # noqa: F811
    return chromium


@pytest.fixture
def on_disk(site):
    with address_of(site, "file") as address:
        yield address


def one_of_each_kind(site):
    """All pages but those of the plainly named ship, which repeat the other's."""
    pages = (path.relative_to(site).as_posix() for path in sorted(site.rglob("*.html")))
    return [page for page in pages if not page.startswith("ships/cutter/")]


def test_every_page_fits_a_phone_with_no_error_outside_request_or_name_as_markup(
    browser, site, address
):
    with visiting(browser, address, viewport=PHONE) as visit:
        for path in one_of_each_kind(site):
            found = visit.open(path).evaluate(READ_THROUGH)
            assert found == {"injected": [], "escapes": [], "overflow": 0}, path
        assert not visit.faults


def test_awkward_names_read_as_written_in_headings_tabs_and_navigation(browser, on_disk):
    with visiting(browser, on_disk) as visit:
        page = visit.open(f"{AWKWARD}/index.html")
        assert page.locator("h1").text_content() == f"{LOADING} {SHIP}"
        assert page.title() == f"{LOADING} · {SHIP} – {config()['title']}"
        entries = page.locator(".md-nav--primary .md-ellipsis").all_text_contents()
        assert {SHIP, LOADING, "Appendix"} <= {entry.strip() for entry in entries}
        assert BUOY in visit.open(f"storms/{slug(BUOY)}/index.html").title()
        assert page.locator(".md-nav--primary a.md-nav__link--active").inner_text() == BUOY


def test_search_finds_a_ship_by_her_name_and_leads_to_her_page(browser, address):
    with visiting(browser, address) as visit:
        page = visit.open("ships/cutter/loadings/deep/index.html")
        page.locator(".md-search__input").click()
        page.keyboard.type("Ægir")
        result = page.locator(f".md-search-result__link[href*='{slug(SHIP)}/index.html']").first
        assert SHIP in result.locator("h1").text_content()
        result.click()
        page.wait_for_url(f"{address}ships/{slug(SHIP)}/index.html*")
        assert not visit.faults


def test_an_equation_is_typeset(browser, address):
    with visiting(browser, address) as visit:
        power = visit.open("methods.html").locator(".equation").first.locator("msup > *")
        base, exponent = (part.bounding_box() for part in power.all())
        assert exponent["x"] > base["x"]
        assert exponent["y"] + exponent["height"] < base["y"] + base["height"] - 2


def test_the_night_theme_darkens_the_plots_too_and_is_remembered(browser, address):
    def corner(page):
        picture = Image.open(io.BytesIO(page.locator(".chart img").first.screenshot()))
        return np.asarray(picture.convert("L"))[3:8, 3:8].mean()

    with visiting(browser, address, color_scheme="light") as visit:
        page = visit.open(f"{AWKWARD}/index.html")
        assert corner(page) > 240
        page.get_by_title("Switch to the night theme").click()
        assert corner(visit.open(f"{AWKWARD}/exposure.html")) < 40
        assert corner(visit.open(f"{AWKWARD}/index.html")) < 40


def test_the_keyboard_alone_opens_the_menu_and_the_folds(browser, on_disk):
    def tab_to(page, selector):
        for _ in range(120):
            page.keyboard.press("Tab")
            if page.evaluate("(wanted) => document.activeElement.matches(wanted)", selector):
                return page.keyboard.press("Enter")
        pytest.fail(f"the Tab key never reaches {selector}")

    with visiting(browser, on_disk, viewport={"width": 1100, "height": 800}) as visit:
        page = visit.open("audit.html")
        tab_to(page, "[aria-label=Menu]")
        assert page.locator("#__drawer").is_checked()
        page.keyboard.press("Enter")
        tab_to(page, "details:not([open]) > summary")
        assert page.evaluate("document.activeElement.parentElement.open")


def test_no_loadings_name_is_broken_in_the_overview(browser, on_disk):
    with visiting(browser, on_disk, viewport={"width": 1250, "height": 800}) as visit:
        name = visit.open("index.html").locator("table.summary").get_by_text("deep", exact=True)
        assert name.first.evaluate("(link) => link.getClientRects().length") == 1
