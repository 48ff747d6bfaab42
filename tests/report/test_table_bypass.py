import json

from capsize_atlas.report import markup
from capsize_atlas.report.pages import website
from capsize_atlas.study import Study

LOADINGS = {"any": {"archives": "runs.csv", "capsize_angle": 60}}
STUDY = Study(zero_heading="following", ships={"cutter": {"length": 100, "loadings": LOADINGS}})


def test_tables_reach_the_page_whole_and_only_short_ones_are_searched(tmp_path):
    short = markup.table(["Storm"], [["Gustav"], ['<table data-held="0"></table> \\1']])
    long = markup.table(["Storm"], [["Ike"]] * (markup.SEARCHED_ROWS + 1))
    (tmp_path / "source").mkdir()
    (tmp_path / "source/index.md").write_text(f"---\nlabel: Home\n---\n{short}\n\n{long}\n")
    website.build_website(STUDY, tmp_path / "source", tmp_path / "site")

    page = (tmp_path / "site/index.html").read_text(encoding="utf-8")
    assert all(str(table).partition(">")[2] in page for table in (short, long))
    [entry] = json.loads((tmp_path / "site/search/search_index.json").read_bytes())["docs"]
    assert "Gustav" in entry["text"].split()
    assert "Ike" not in entry["text"]
