"""The manual's page of config keys, from the config's models."""

import json
import typing
from collections.abc import Iterator

from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from capsize_atlas.study import Study
from capsize_atlas.study.section import Section

INTRODUCTION = """\
# Config reference

Every key of `config/config.yaml`; [the example](../config/config.yaml) shows them in use. Units are
metres, seconds, knots and degrees unless stated. Paths start at the study's folder. An unknown key
is an error that suggests the nearest known one.

An editor that uses the YAML language server, such as VS Code with its YAML extension, completes and
checks the keys as you type. The config's first line names
[their schema](../workflow/schemas/config.schema.json), which `init` copies into the study:

```yaml
# yaml-language-server: $schema=../workflow/schemas/config.schema.json
```

The schema judges each key alone. `capsize-atlas check` has the last word.

<!-- Written by `make generate`. Edit the models in src/capsize_atlas/study/. -->
"""


def sections_in(annotation: object) -> Iterator[type[Section]]:
    if isinstance(annotation, type) and issubclass(annotation, Section):
        yield annotation
    for part in typing.get_args(annotation):
        yield from sections_in(part)


def keywords_in(annotation: object) -> Iterator[object]:
    if typing.get_origin(annotation) is typing.Literal:
        yield from typing.get_args(annotation)
    elif typing.get_origin(annotation) is not typing.Annotated:
        for part in typing.get_args(annotation):
            yield from keywords_in(part)


def default_of(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    default = field.get_default(call_default_factory=True)
    if default is None or isinstance(default, Section) or default in ([], {}, ""):
        return ""
    text = json.dumps(to_jsonable_python(default))
    return (
        "`" + text.replace('"', "").replace(".0,", ",").replace(".0]", "]").removesuffix(".0") + "`"
    )


def row(key: str, field: FieldInfo) -> str:
    if not field.description:
        raise ValueError(f"{key} has no docstring")
    meaning = " ".join(field.description.split())
    if keywords := [f"`{word}`" for word in keywords_in(field.annotation)]:
        meaning += f" Takes {', '.join(keywords)}."
    for section in dict.fromkeys(sections_in(field.annotation)):
        meaning += f" See [{section.__name__}](#{section.__name__.lower()})."
    meaning = meaning.replace("|", "\\|")
    return f"| `{field.alias or key}` | {default_of(field)} | {meaning} |"


def tables(section: type[Section], done: set[type[Section]]) -> Iterator[str]:
    done.add(section)
    rows = "\n".join(row(key, field) for key, field in section.model_fields.items())
    summary = " ".join((section.__doc__ or "").split())
    head = "| Key | Default | Meaning |\n|---|---|---|"
    yield f"## {section.__name__}\n\n{summary}\n\n{head}\n{rows}\n"
    for field in section.model_fields.values():
        for inner in sections_in(field.annotation):
            if inner not in done:
                yield from tables(inner, done)


def reference() -> str:
    return "\n".join([INTRODUCTION, *tables(Study, set())])
