"""\"Why this verdict?\" in Chromium, against counts made from the files themselves."""

# ruff: noqa: F811  (pytest passes the imported fixture by its name)

import csv
import io
import re

import numpy as np
import openpyxl
import pytest
import xarray as xr
from support import archives, small_study
from support.browser import address_of, chromium, visiting  # noqa: F401
from support.closed_form import LIMIT, SPREAD, Loading, law, make_atlas
from support.guidance_page import PAGE, fragment, site_of

from capsize_atlas.audit.run_index import index_runs
from capsize_atlas.core.names import slug
from capsize_atlas.report.pages.run_script import run_script

ODD = "<img src=x onerror=alert(1)> {{ 7 }} é.csv"
DOUBT = {"name": "speed-unit", "file": ODD, "message": "<b>They</b> may be in m/s."}
HEADINGS = (0, 30, 60, 90, 180)  # from following seas, with a gap; the files count from head seas

CORNERS = """() => [...document.querySelectorAll("#guidance-why .corner")].map(corner => ({
    title: corner.querySelector("h4").textContent,
    words: corner.querySelector("p").textContent,
    seas: [...corner.querySelectorAll("tbody")].map(sea => ({
        figures: [...sea.rows[0].cells].map(cell => cell.innerText),
        places: [...sea.querySelectorAll("li")].map(place => place.textContent),
    })),
}))"""


def why(page, button="Her course?"):
    if button:
        page.get_by_role("button", name=button).click()
    page.wait_for_selector("#guidance-why[open][aria-busy=false]")
    return page.inner_text("#guidance-why").replace("\xa0", " ")


def corners(page):
    return {each["title"].replace("\xa0", " "): each for each in page.evaluate(CORNERS)}


def lines_of(place):
    spans = re.findall(
        r"(\d+)(?:–(\d+)(?: in steps of (\d+))?)?", re.split("lines?|rows?", place)[-1]
    )
    return [n for a, b, step in spans for n in range(int(a), int(b or a) + 1, int(step or 1))]


def rows_by_line(text):
    """Each row under the line on which it begins, as an editor numbers them."""
    reader, rows, start = csv.reader(io.StringIO(text, newline="")), {}, 1
    for row in reader:
        rows[start], start = row, reader.line_num + 1
    return {line: row for line, row in rows.items() if row and row[0].replace(".", "").isdigit()}


def test_a_built_site_gives_the_counts_and_lines_of_its_archive(chromium, built_small_study):
    rows = rows_by_line((built_small_study / "archives/other-1.csv").read_text())
    sea = fragment(hs=8.2, tp=11.6, waves_from=0, course=225, speed=15)
    site, asked = built_small_study / "results/site", []
    with address_of(site, "http") as address, visiting(chromium, address) as visit:
        visit.page.on("request", lambda request: asked.append(request.url))
        page = visit.open(f"ships/{slug(small_study.SHIP)}/guidance.html{sea}")
        assert not any(url.endswith("runs.js") for url in asked)
        assert small_study.LOADING in why(page)
        nearest = corners(page)["Runs at 15 kn, seas 45° off the stern"]["seas"]
        assert [each["figures"][:2] for each in nearest] == [["8", "12"], ["8", "10"], ["10", "12"]]
        page.get_by_label("All seas").check()
        why(page, None)
        (corner,) = corners(page).values()
        page.get_by_role("link", name="her evidence").click()
        page.wait_for_url("**/evidence.html")
    assert visit.faults == []
    assert sum(url.endswith("runs.js") for url in asked) == 1
    assert len(corner["seas"]) == len(small_study.SEAS)
    for shown in corner["seas"]:
        hs, tp, runs, hours, capsizes, roll = shown["figures"]
        own = {line: row for line, row in rows.items() if row[:4] == [hs, tp, "15", "45"]}
        assert (int(runs), int(capsizes)) == (len(own), sum(bool(row[5]) for row in own.values()))
        afloat = sum(float(row[5] or row[4]) for row in own.values()) / 3600
        assert float(hours) == pytest.approx(afloat, abs=0.051)
        largest = max(float(row[6]) for row in own.values())
        assert float(roll.partition("°")[0]) == pytest.approx(largest, abs=0.051)
        (place,) = shown["places"]
        assert place.startswith("archives/other-1.csv, lines")
        assert lines_of(place) == list(own)


def untidy_table():
    """Seeds outermost, both sides, a preamble, blank lines, and a remark of two lines."""
    lines = ["# Basin 2", "", f"{archives.HEADER},remark"]
    for seed in range(5):
        for speed in (5, 10):
            for heading in HEADINGS:
                in_file = (180 - heading) if seed % 2 else (180 + heading) % 360
                remark = '"two\r\nlines"' if (seed, speed, heading) == (3, 5, 0) else ""
                lost = (seed, speed, heading) == (2, 10, 60)
                outcome = "900,61" if lost else f",{20 + seed + speed + heading / 30}"
                lines.append(f"8,11,{speed},{in_file},1800,{outcome},{remark}")
        lines += [""] * (seed == 3)
    return "\r\n".join(lines) + "\r\n"


def workbook():
    book = openpyxl.Workbook()
    book.active.append(["Notes on the trials"])
    sheet = book.create_sheet("March <b>")
    for row in (
        ["Trials"],
        [],
        archives.HEADER.split(","),
        [],
        [12, 13, 10, 120, 1800, None, 44.0],
    ):
        sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


@pytest.fixture(scope="module")
def visit(chromium, tmp_path_factory):
    """Rates by a known law, beside runs that were read from files of each kind."""
    folder, history = tmp_path_factory.mktemp("why"), "Hs9_Tp12/V10_H120_{}.dat".format
    files = {ODD: untidy_table(), "book.xlsx": workbook()}
    files |= {history(n): archives.history(10.0 + n) for n in range(5)}
    patterns = ["*.csv", "book.xlsx", archives.PATTERN]
    runs, _ = archives.read(folder / "study", files, patterns, zero_heading="head")
    axes = {"speeds": (5, 10), "headings": HEADINGS}
    loadings = {"deep": Loading(0.8, **axes), "light": Loading(0.6, **axes), "lost": Loading(None)}
    site = site_of(make_atlas(loadings, doubts={"light": [DOUBT]}), folder)
    fitted = xr.Dataset({"reason": (("speed", "heading"), [[""]])}, {"speed": [5], "heading": [0]})
    for name, simulated in {"deep": {}, "light": {ODD: "head"}}.items():
        script = run_script(index_runs(runs), fitted, "head", simulated)
        archives.write(site, {f"ships/cutter/loadings/{name}/runs.js": script})
    with address_of(site, "file") as address, visiting(chromium, address) as visit:
        yield visit
    assert visit.faults == []


def view(visit, **settings):
    asked = {"loading": "deep", "hs": 9, "tp": 12, "waves_from": 0, "course": 120, "speed": 10}
    stated = {name: value for name, value in (asked | settings).items() if value is not None}
    page = visit.open(PAGE + fragment(**stated))
    page.wait_for_selector("#guidance-why", state="hidden")  # a new sea closes it
    return page


@pytest.mark.parametrize(("course", "side"), [(120, "port"), (240, "starboard")])
def test_lines_sheets_and_histories_are_those_of_the_files_on_either_side(visit, course, side):
    page = view(visit, course=course)
    assert f"Seas 60° off the stern, {side}" in why(page)
    (corner,) = corners(page).values()
    assert "0° is head seas, this is heading 120°, or its mirror 240° (−120°)" in corner["words"]
    histories, table, sheet = corner["seas"]
    assert histories["places"] == [f"Hs9_Tp12/V10_H120_{n}.dat, a time history" for n in range(5)]
    assert histories["figures"][2:6:3] == ["5", "14.0°"]
    assert sheet["places"] == ["book.xlsx, sheet “March <b>”, row 5"]
    rows = rows_by_line(untidy_table())
    own = [line for line, row in rows.items() if row[2] == "10" and row[3] in ("120", "240")]
    assert table["places"][0].startswith(f"{ODD}, lines")
    assert lines_of(table["places"][0]) == own
    assert table["figures"][2:] == ["5", "2.3", "1", "61.0°\nsurvived 36.0°"]


def test_between_speeds_and_headings_the_four_round_it_are_given_nearest_first(visit):
    page = view(visit, course=140, speed=6)
    assert "No run is at 6 kn, seas 40° off the stern" in why(page)
    found = [re.findall(r"\d+", title) for title in corners(page)]
    assert found[0] == ["5", "30"]
    assert sorted(found) == [["10", "30"], ["10", "60"], ["5", "30"], ["5", "60"]]


def test_the_curve_the_limit_and_the_counts_are_drawn_where_the_axes_put_them(visit):
    page = view(visit, hs=8.4)
    why(page)

    def points(look):
        drawn = page.locator(f"#guidance-why .curve {look}").first.get_attribute("d")
        return np.array(re.findall(r"-?[\d.]+", drawn), float)

    marks = page.eval_on_selector_all(
        "#guidance-why .curve text",
        "all => all.map(t => [t.textContent, +t.getAttribute('x'), +t.getAttribute('y')])",
    )
    plain = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
    powers = [(y, int(t[2:].translate(plain))) for t, _, y in marks if re.match(r"10\D", t)]
    heights = [(x, int(text)) for text, x, _ in marks if re.fullmatch("[0-9]+", text)]
    to_hs, to_power = (np.poly1d(np.polyfit(*np.transpose(axis), 1)) for axis in (heights, powers))
    for look, factor in {".best": 1, ".upper": SPREAD, ".lower": 1 / SPREAD}.items():
        x, y = points(look).reshape(-1, 2)[-15:].T
        expected = factor * law(to_hs(x), 12, 10, 60, 0.8)
        np.testing.assert_allclose(10 ** to_power(y), expected, rtol=1e-3)
    assert 10 ** to_power(points(".allowed")[1]) == pytest.approx(LIMIT)
    assert to_hs(points(".present")[0]) == pytest.approx(8.4)
    dot = page.locator("#guidance-why .count circle")
    assert to_hs(float(dot.get_attribute("cx"))) == pytest.approx(8)
    assert 10 ** to_power(float(dot.get_attribute("cy"))) == pytest.approx(1 / 2.25)


def test_between_loadings_in_a_swell_each_part_has_its_own_heading_and_the_doubt_shows(visit):
    page = view(visit, loading=None, gm=0.7, hs=6, swells=[(4, 14, 210)])
    said = why(page)
    assert [
        each.replace("\xa0", " ") for each in page.locator("#guidance-why h3").all_inner_texts()
    ] == [
        f"{loading} · {sea}"
        for loading in ("light, GM 0.6 m", "deep, GM 0.8 m")
        for sea in (
            "Wind sea of Hs 6 m, Tp 12 s, 60° off the stern, port",
            "Swell of Hs 4 m, Tp 14 s, on the beam, starboard",
        )
    ]
    assert list(corners(page)) == [
        f"Runs at 10 kn, seas {at}" for at in ("60° off the stern", "on the beam")
    ]
    assert "Total Hs" in said
    assert DOUBT["message"] in said
    assert said.count(f"{ODD} (built-in simulator)") == 2


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"course": 45}, "It lies in a gap: no run has seas between on the beam and dead ahead."),
        ({"speed": 14}, "The runs cover 5 kn to 10 kn only."),
    ],
)
def test_an_unknown_cell_says_why_and_gives_the_nearest_runs(visit, settings, cause):
    page = view(visit, **settings)
    said = why(page)
    assert "There is no upper bound here, so it cannot pass" in said
    assert cause in said
    assert all(corner["seas"] for corner in corners(page).values())


def test_the_keyboard_the_table_and_the_order_each_ask_of_their_own_cell(visit):
    page = view(visit, course=125)
    order = page.evaluate("Guidance.currentAnswer().advice")
    assert f"Course {order['course']:03.0f}° at {order['speed']:g} kn" in why(page, "The order?")
    page.keyboard.press("Escape")
    page.focus("#guidance-plot")
    for key in ("ArrowDown", "Enter"):
        page.keyboard.press(key)
    assert "Course 125° at 9 kn" in why(page, None)
    page.keyboard.press("Escape")
    assert page.evaluate("document.activeElement.id") == "guidance-plot"
    page.click("#guidance-details summary")
    page.locator("#guidance-table tr", has_text="30° off the stern").locator("button").first.click()
    why(page, None)
    assert list(corners(page)) == ["Runs at 5 kn, seas 30° off the stern"]


def test_a_site_that_lacks_her_runs_says_so(visit):
    assert "loadings/lost/runs.js is missing" in why(view(visit, loading="lost"))
    assert all("runs.js" in fault or "ERR_FILE_NOT_FOUND" in fault for fault in visit.faults)
    visit.faults.clear()
