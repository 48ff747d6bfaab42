"""Write every tracked file that is made from the code: `make generate`."""

from pathlib import Path

import command_reference
import config_reference
import config_schema

ROOT = Path(__file__).parents[1]
GENERATED = {
    "docs/commands.md": command_reference.reference,
    "docs/config.md": config_reference.reference,
    "workflow/schemas/config.schema.json": config_schema.schema,
}

if __name__ == "__main__":
    for name, content in GENERATED.items():
        (ROOT / name).write_text(content(), encoding="utf-8", newline="\n")
