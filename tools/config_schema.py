"""The config's JSON schema, for editors, from its pydantic models.

An editor reads YAML by YAML's rules, and the product more kindly: `42040` may be a name, `yes` a
truth value, and one pattern a list. So each type is widened to all that the product takes for it.
Rules that span several keys are left to `capsize-atlas check`.
"""

import json
import re
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue

from capsize_atlas.study import Study

NUMERAL = r"^\s*[-+]?(\d[\d_]*\.?[\d_]*|\.\d[\d_]*)([eE][-+]?\d+)?\s*$"
TRUTH_WORDS = ["true", "false", "yes", "no", "on", "off", "t", "f", "y", "n", "1", "0"]
PUNCTUATION = "[^A-Za-z0-9]*"


def in_any_case(word: str) -> list[str]:
    """A pattern for each letter and digit. JSON Schema has no flag to ignore case."""
    signs = re.findall("[a-z0-9]", word.lower())
    return [f"[{sign.upper()}{sign}]" if sign.isalpha() else sign for sign in signs]


class AsTheProductReads(GenerateJsonSchema):
    def str_schema(self, schema: Any) -> JsonSchemaValue:
        return super().str_schema(schema) | {"type": ["string", "number", "boolean"]}

    def float_schema(self, schema: Any) -> JsonSchemaValue:
        return super().float_schema(schema) | {"type": ["number", "string"], "pattern": NUMERAL}

    def int_schema(self, schema: Any) -> JsonSchemaValue:
        return super().int_schema(schema) | {"type": ["integer", "string"], "pattern": NUMERAL}

    def bool_schema(self, schema: Any) -> JsonSchemaValue:
        words = "|".join("".join(in_any_case(word)) for word in TRUTH_WORDS)
        number = {"type": "integer", "minimum": 0, "maximum": 1}
        return {
            "anyOf": [{"type": "boolean"}, number, {"type": "string", "pattern": f"^({words})$"}]
        }

    def literal_schema(self, schema: Any) -> JsonSchemaValue:
        """A keyword, which editors offer, or the same in another case or punctuation."""
        exact = {"enum": list(schema["expected"])}
        spellings = [PUNCTUATION.join(in_any_case(str(word))) for word in exact["enum"]]
        if not all(spellings):
            return exact
        pattern = f"^{PUNCTUATION}({'|'.join(spellings)}){PUNCTUATION}$"
        message = f"Expected one of {', '.join(map(str, exact['enum']))}."
        loose = {"type": "string", "pattern": pattern, "patternErrorMessage": message}
        return {"anyOf": [exact, loose]}

    def function_before_schema(self, schema: Any) -> JsonSchemaValue:
        """A list with a validator before it takes a single item with no brackets."""
        whole, inner = super().function_before_schema(schema), schema["schema"]
        inner = inner["schema"] if inner["type"] == "nullable" else inner
        if inner["type"] != "list":
            return whole
        return self.get_flattened_anyof([whole, self.generate_inner(inner["items_schema"])])

    def tuple_schema(self, schema: Any) -> JsonSchemaValue:
        written = super().tuple_schema(schema)
        if "prefixItems" in written:
            written["items"] = written.pop("prefixItems")  # as draft 7 has it
        return written

    def dict_schema(self, schema: Any) -> JsonSchemaValue:
        written = super().dict_schema(schema)
        if schema["keys_schema"]["type"] in ("literal", "union"):
            written["propertyNames"] = self.generate_inner(schema["keys_schema"])
        return written if schema.get("min_length") else written | {"type": ["object", "null"]}

    def model_schema(self, schema: Any) -> JsonSchemaValue:
        """A section with nothing under it is an empty one."""
        written = super().model_schema(schema)
        return written if "required" in written else written | {"type": ["object", "null"]}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def schema() -> str:
    body = Study.model_json_schema(
        schema_generator=AsTheProductReads, ref_template="#/definitions/{model}"
    )
    body["definitions"] = body.pop("$defs")
    head = {
        "$schema": "http://json-schema.org/draft-07/schema#",  # the draft that editors know best
        "$comment": "Written by `make generate`. Edit the models in src/capsize_atlas/study/.",
    }
    return json.dumps(head | body, indent=2, ensure_ascii=False) + "\n"
