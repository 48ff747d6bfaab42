"""The stages, as the rules name them: `stages.model.fit_model`.

Editors and type checkers see the modules themselves. At run time each name is only a reference,
for a worker to import, since the libraries behind the stages take longer to load than a workflow
takes to plan.
"""

from typing import TYPE_CHECKING

from capsize_atlas.build.tasks import Stage
from capsize_atlas.stages import MODULES

if TYPE_CHECKING:
    from capsize_atlas.stages import (  # noqa: F401
        atlas,
        audit,
        buoys,
        climates,
        guidance,
        method_pages,
        methods,
        model,
        passage_plans,
        passages,
        risk,
        risk_inputs,
        risk_pages,
        rolls,
        runs,
        simulation,
        site,
        steep_waves,
        study,
    )


class _Module:
    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, function: str) -> Stage:
        return Stage(self._name, function)


def __getattr__(name: str) -> _Module:
    if f"{__package__}.{name}" not in MODULES:
        raise AttributeError(f"there is no module of stages named {name!r}")
    return _Module(f"{__package__}.{name}")
