"""One loading's page of the missions that are routes through a forecast."""

from collections.abc import Mapping

import pandas as pd

from capsize_atlas.core.names import slug
from capsize_atlas.core.verdicts import FAIL, PASS, UNDETERMINED
from capsize_atlas.guidance.cells import Record
from capsize_atlas.passage import wording
from capsize_atlas.passage.plan import PassagePlan
from capsize_atlas.report.pages.folder import PageFolder
from capsize_atlas.report.pages.page import Page
from capsize_atlas.report.passage.picture import passage_figure

_LOOKS = {"green": PASS, "amber": UNDETERMINED, "red": FAIL}
_ALT = "Her track over the waves, coloured by risk, above her sea and her risk against time"


def write_passages_page(
    folder: PageFolder, passages: Mapping[str, tuple[Record, PassagePlan]]
) -> None:
    page = Page(folder, "passages.md", "Passages")
    sections = [_section(page, name, *each) for name, each in passages.items()]
    page.write("passages.md.j2", passages=sections, scope=wording.SCOPE)


def _section(page: Page, name: str, answer: Record, plan: PassagePlan) -> Record:
    figure = passage_figure(answer, plan, as_text=True, worded=False)
    legs = pd.DataFrame(answer["legs"])
    return {
        "name": name,
        "look": _LOOKS[answer["badge"]["colour"]],
        "verdict": answer["badge"]["words"].capitalize(),
        "summary": wording.summary(answer, briefly=True),
        "plan": wording.plan_words(answer)[0],
        "figure": page.figure(figure, name, _ALT, f"Forecast: {answer['forecast']['source']}."),
        "notes": wording.notes(answer, briefly=True),
        "download": page.csv(legs, f"passage-{slug(name)}", "Every leg", None),
    }
