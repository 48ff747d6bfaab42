"""One loading on the missions that are routes: their verdicts, and her page of them."""

import pandas as pd

from capsize_atlas.build.job import Job
from capsize_atlas.core.storage import load_json
from capsize_atlas.guidance.cells import Record
from capsize_atlas.passage import wording
from capsize_atlas.passage.answer import judge_passage
from capsize_atlas.passage.judge import Judge
from capsize_atlas.passage.stored_plan import restored
from capsize_atlas.report.pages.passages_page import write_passages_page
from capsize_atlas.risk.criteria import as_table
from capsize_atlas.stages.atlas import atlas_of


def sail_passages(job: Job) -> None:
    """By an atlas of this loading alone, so that another's new runs do not redo it."""
    atlas, risk = atlas_of(job), job.study.risk
    in_force = [name for name in risk.short_term() if name in risk.in_force()]
    judges = {
        name: Judge.of(atlas, job.loading_name, None, name)
        for name in [*in_force, risk.advice_criterion]
    }
    rows, shown = [], {}
    for name, record in load_json(job.input("plans")).items():
        if risk.missions[name].is_for(job.ship_name):
            plan = restored(record)
            answers = {key: judge_passage(judge, plan, None) for key, judge in judges.items()}
            rows += [_row(name, answers[key], judges[key].criterion.source) for key in in_force]
            shown[name] = answers[risk.advice_criterion], plan
    as_table(pd.DataFrame(rows)).to_parquet(job.output["verdicts"])
    write_passages_page(job, shown)


def _row(name: str, answer: Record, source: str) -> Record:
    """Of criteria.csv. Its chances are those of the worst stretch."""
    worst, unbounded = answer["worst"] or {}, answer["unknown"] or answer["steep_beam"]
    steep = ["She meets steep beam seas."] * bool(answer["steep_beam"])
    forecast = f"Forecast: {answer['forecast']['source']}."
    return {
        "ship": answer["ship"],
        "loading": answer["loadings"][0],
        "criterion": answer["criterion"],
        "scope": f"mission: {name}",
        "value": worst.get("probability"),
        "lower": worst.get("lower", 0.0),
        "upper": 1.0 if unbounded else answer["worst_known_upper"],
        "limit": answer["limit"]["probability"],
        "verdict": answer["verdict"],
        "hours": answer["limit"]["hours"],
        "evidence": "none" if answer["known_upper"] is None else "extrapolated",
        "untested": answer["untested"],
        "note": " ".join([forecast, *wording.unknown_words(answer), *steep]),
        "source": source,
    }
