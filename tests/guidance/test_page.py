"""The guidance page as an officer uses it."""

# ruff: noqa: F811  (pytest passes the imported fixture by its name)

import io

import numpy as np
import pytest
from matplotlib.image import imread
from support import small_study
from support.browser import address_of, chromium, visiting  # noqa: F401
from support.closed_form import Loading, law, make_atlas
from support.guidance_page import PAGE, fragment, site_of

from capsize_atlas.core.names import slug

SEA = {"loading": "deep", "hs": 10, "tp": 12}
TEN_KNOTS = 228  # from the plot's centre, in its thousandths


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    loadings = {
        "deep": Loading(),
        "one speed": Loading(gm=None, speeds=(10,)),
        "no bound": Loading(gm=None, bounds=(0, np.nan)),
        "doubtful": Loading(gm=None, rate=lambda *_: 1e-7),
    }
    return site_of(make_atlas(loadings), tmp_path_factory.mktemp("guidance"))


@pytest.fixture(scope="module")
def visit(chromium, site):
    size = {"width": 1280, "height": 1100}
    with address_of(site, "file") as address, visiting(chromium, address, viewport=size) as visit:
        yield visit
    assert visit.faults == []


def view(visit, **settings):
    page = visit.open(PAGE + fragment(**SEA | settings))
    page.reload()
    return page


def on_screen(page, right, down):
    box = page.locator("#guidance-plot").bounding_box()
    scale = min(box["width"], box["height"]) / 1000
    return box["x"] + box["width"] / 2 + right * scale, box["y"] + box["height"] / 2 + down * scale


def hues(page, *places):
    """What the plot looks like round each place, apart from its hatching."""
    pixels = imread(io.BytesIO(page.screenshot()))[..., :3]
    found = []
    for place in places:
        x, y = map(round, on_screen(page, *place))
        colour = np.median(pixels[y - 4 : y + 5, x - 4 : x + 5], axis=(0, 1))
        found.append("grey" if np.ptp(colour) < 0.1 else ["warm", "green", "blue"][colour.argmax()])
    return found


def readout(page):
    return page.inner_text("#guidance-readout").replace("\xa0", " ")


def test_head_seas_are_at_the_top(visit):
    page = view(visit)
    assert hues(page, (30, -280), (30, 280)) == ["green", "warm"]
    page.mouse.move(*on_screen(page, 0, -TEN_KNOTS))
    assert "Seas dead ahead" in readout(page)
    assert "Pass" in readout(page)


def test_by_compass_the_safe_courses_are_towards_where_the_waves_come_from(visit):
    page = view(visit, waves_from=90, view="compass")
    assert hues(page, (280, 30), (-280, 30)) == ["green", "warm"]
    page.mouse.move(*on_screen(page, 0, -TEN_KNOTS))
    assert "Course 000° at 10 kn" in readout(page)
    assert "Seas on the beam, starboard" in readout(page)


@pytest.mark.parametrize(
    ("by", "course", "side", "right"),
    [
        ("relative", 90, "port", -1),
        ("relative", 270, "starboard", 1),
        ("compass", 90, "port", 1),
        ("compass", 270, "starboard", -1),
    ],
)
def test_port_and_starboard_are_not_swapped(visit, by, course, side, right):
    page = view(visit, waves_from=0, course=course, speed=10, view=by)
    marker = page.locator("#guidance-field .own").bounding_box()
    centre = marker["x"] + marker["width"] / 2, marker["y"] + marker["height"] / 2
    assert centre == pytest.approx(on_screen(page, right * TEN_KNOTS, 0), abs=2)
    assert f"Seas on the beam, {side}" in readout(page)
    assert f"turn to {side}" in page.inner_text("#guidance-advice")


def test_a_tap_on_a_phone_reads_out_the_course(chromium, site):
    phone = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}
    with address_of(site, "http") as address, visiting(chromium, address, **phone) as visit:
        page = visit.open(PAGE + fragment(**SEA, hours=1))
        page.locator("#guidance-plot").scroll_into_view_if_needed()
        page.touchscreen.tap(*on_screen(page, TEN_KNOTS, 0))
        rate = law(10, 12, 10, 90)
        assert f"Capsize in 1 hour\nup to 1 in {int(-1 / np.expm1(-3 * rate))}" in readout(page)
        assert f"estimate\n1 in {int(-1 / np.expm1(-rate))}\nLower bound\n1 in 200" in readout(page)
        assert f"Time to the limit\n{int(60 * -np.log(0.99) / (3 * rate))} minutes" in readout(page)
        assert "Fail" in readout(page)
        assert "extrapolated" in readout(page)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert visit.faults == []


def test_the_keyboard_sets_the_sea_and_moves_the_readout(visit):
    page = view(visit, waves_from=0, course=0, speed=10)
    page.get_by_label("Height Hs, m", exact=True).press("ArrowUp")
    assert "Hs\xa010.5\xa0m" in page.inner_text("#guidance-subject")
    page.focus("#guidance-plot")
    for key in ("ArrowRight", "ArrowRight", "ArrowUp"):
        page.keyboard.press(key)
    assert "Course 350° at 11 kn\n\nSeas 10° off the bow, starboard" in readout(page)


def test_the_table_has_head_seas_first_and_follows_the_form(visit):
    page = view(visit, hs=3)
    page.click("#guidance-details summary")
    page.wait_for_selector("#guidance-table td.pass")
    page.fill("[name=hs]", "10")
    first, *_, last = page.locator("#guidance-table tbody tr").all_inner_texts()
    assert first.startswith("dead ahead")
    assert first.count("✓") == last.count("✕") == 5


def test_the_address_holds_every_setting(visit):
    page = view(visit)
    for name, text in [("hs", "8,5"), ("period", "9"), ("gm", "0.6"), ("hours", "3")]:
        page.fill(f"[name={name}]", text)
    for name, text in [("waves-from", "200"), ("course", "010"), ("speed", "0")]:
        page.fill(f"[name={name}]", text)
    page.select_option("[name=kind]", "tz")
    page.select_option("[name=criterion]", label="1 in 10,000 in an hour (hourly)")
    page.get_by_label("By compass").check()
    page.click("#guidance-swells summary")
    for name, text in [("hs", "2,5"), ("tp", "14"), ("from", "90")]:
        page.fill(f"[name=swell-1-{name}]", text)
    page.get_by_label("IMO zones").check()
    page.wait_for_url(lambda address: "imo=1" in address)
    shown, address = page.evaluate("Guidance.currentAnswer()"), page.url
    assert shown["seas"][1] == {"hs": 2.5, "tp": 14, "waves_from": 90}
    assert "Hs\xa08.5\xa0m, Tp\xa012.7\xa0s" in page.inner_text("#guidance-subject")
    page.goto(visit.address + "index.html")
    page.goto(address)
    assert page.evaluate("Guidance.currentAnswer()") == shown
    assert page.is_checked("[name=imo]")
    assert page.is_checked("[value=compass]")


def test_an_address_opened_just_after_a_change_is_not_overwritten(visit):
    page = view(visit)
    opened = fragment(**SEA | {"loading": "unheard of"})
    page.evaluate(
        """fragment => {
        document.querySelector(".stepper button").click();
        location.hash = fragment;
    }""",
        opened,
    )
    page.wait_for_timeout(2 * page.evaluate("Guidance.Settings.PAUSE"))
    assert page.evaluate("location.hash") == opened
    assert "lacks the loading" in page.inner_text("#guidance-headline")


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"hs": 12.1}, "above the atlas"),
        ({"tp": 4}, "beside the atlas"),
        ({"hs": "9 ft"}, "Wave height must be a number"),
        ({"hs": ""}, "Still needed: wave height"),
        ({"swells": [(3, 14, 90)]}, "Still needed: the waves' direction"),
        ({"waves_from": 0, "swells": [(3, 14, 90)] * 4}, "swell's direction must be"),
        ({"course": 361}, "from 0 to 360"),
        ({"loading": "<img src=x onerror=alert(1)>"}, "lacks the loading"),
        ({"criterion": "annual"}, "lacks the criterion"),
    ],
)
def test_with_no_figure_nothing_of_the_last_sea_is_left_on_show(visit, settings, reason):
    page = visit.open(PAGE + fragment(**SEA))
    page.wait_for_selector(".has-figure")
    visit.open(PAGE + fragment(**SEA | settings))
    page.wait_for_selector(".has-figure", state="detached")
    assert reason in page.inner_text("#guidance-headline")
    assert page.inner_text("#guidance-advice") == readout(page) == ""
    assert page.locator("#guidance-field [fill]").count() == 0


def test_what_does_not_pass_is_never_green(visit):
    assert hues(view(visit, loading="no bound", hs=3), (30, -280)) == ["grey"]
    assert hues(view(visit, loading="doubtful"), (30, -280)) == ["green"]
    strict = view(visit, loading="doubtful", criterion="mctaggart-hourly")
    assert hues(strict, (30, -280)) == ["warm"]


def test_a_single_speed_is_drawn_as_dots(visit):
    page = view(visit, loading="one speed")
    assert hues(page, (97, -363), (0, 376), (30, -280)) == ["green", "warm", "grey"]


@pytest.mark.parametrize(
    ("tz", "course", "speed", "zones"),
    [
        (7, 180, 18.5, "Surf-riding and broaching"),  # over 1.8 √100 = 18 knots
        (7, 180, 17.5, "none"),
        (7, 210, 20, "none"),  # 18 / cos 30° = 20.8 knots
        (10, 180, 15, "Successive high waves"),  # Te = 10 / (1 - 7.72 / 15.6) = 19.8 s
        (11, 90, 10, "Synchronous or parametric roll"),  # Te = 11 s, her roll period
        (8, 0, 11, "Parametric roll"),  # Te = 8 / (1 + 5.66 / 12.5) = 5.5 s
    ],
)
def test_imo_zones_are_where_the_circulars_formulas_put_them(visit, tz, course, speed, zones):
    page = view(visit, hs=5, tz=tz, waves_from=0, course=course, speed=speed, imo=1)
    assert readout(page).endswith(f"IMO zones\n{zones}")
    inside = page.evaluate(
        """() => {
        const own = document.querySelector("#guidance-field .own");
        const point = new DOMPoint(own.cx.baseVal.value + 0.5, own.cy.baseVal.value);
        return [...document.querySelectorAll(".zone .area")].some(a => a.isPointInFill(point));
    }"""
    )
    assert inside == (zones != "none")


@pytest.mark.parametrize("size", [(390, 844), (1366, 768)])
def test_it_starts_empty_shows_the_order_without_scrolling_and_remembers(chromium, site, size):
    viewport = dict(zip(("width", "height"), size, strict=True))
    with address_of(site, "file") as address, visiting(chromium, address, viewport=viewport) as tab:
        page = tab.open(PAGE)
        assert page.evaluate("Guidance.currentAnswer()") is None
        assert "the loading, wave height, the period" in page.inner_text("#guidance-headline")
        page.select_option("[name=loading]", label="deep")
        entered = {"hs": 9, "period": 12, "waves-from": 270, "course": 120, "speed": 15}
        for name, value in entered.items():
            page.fill(f"[name={name}]", str(value))
        assert page.inner_text(".order").startswith("Steer ")
        assert page.evaluate("scrollY") == 0
        for part in ("#guidance-headline", "#guidance-field .advised"):
            box = page.locator(part).bounding_box()
            assert 0 < box["y"] < box["y"] + box["height"] < size[1]

        tab.open("index.html")
        assert tab.open(PAGE).inner_text("[name=loading] option:checked") == "deep"
        assert page.input_value("[name=hs]") == ""
    assert tab.faults == []


def test_awkward_names_stay_text(chromium, built_small_study):
    site = built_small_study / "results/site"
    with address_of(site, "file") as address, visiting(chromium, address) as visit:
        page = visit.open(f"ships/{slug(small_study.SHIP)}/guidance.html")
        page.select_option("[name=loading]", "0")
        page.fill("[name=period]", "12")
        page.fill("[name=hs]", "7")
        page.wait_for_url(lambda address: "hs=7&" in address)
        page.reload()
        assert page.inner_text("#guidance-subject").startswith("Hs\xa07\xa0m")
        assert page.inner_text("#guidance-subject").endswith(small_study.LOADING)
        assert page.inner_text("[name=loading] option:checked") == small_study.LOADING
        assert "Example, not for navigation" in page.text_content("#guidance-plot")
    assert visit.faults == []
