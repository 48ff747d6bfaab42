"""What every part of the config shares."""

import os
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, ValidationInfo

from capsize_atlas.core.drives import drive_of, from_folder


class Section(BaseModel):
    """A mapping in the config. Unknown keys are errors; an attribute's docstring describes it."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        use_attribute_docstrings=True,
    )


def _as_list(value: object) -> object:
    return [value] if isinstance(value, str) else value


def _as_names(value: object) -> object:
    return [value] if isinstance(value, int) else _as_list(value)


def _from_study(path: str, info: ValidationInfo) -> str:
    """Settings are published, so an absolute path is rewritten from the context's `folder`."""
    if info.context and os.path.isabs(path):
        return from_folder(path, Path(info.context["folder"]).resolve())
    return path.replace("\\", "/") if drive_of(path) else path


Names = Annotated[list[str], BeforeValidator(_as_names)]  # a single one needs no brackets
# A path or glob pattern from the study's folder.
StudyPath = Annotated[str, AfterValidator(_from_study)]
# Several of them; a single one needs no brackets.
Patterns = Annotated[list[StudyPath], BeforeValidator(_as_list)]
