import io
import os
import re
import shlex
import shutil
import subprocess
import sys

import pandas as pd
from support import small_study
from support.needs import require

from capsize_atlas.core import resources


def blocks():
    text = (resources.ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    return re.findall(r"(?ms)^```(\w+)\n(.*?)^```", text)


def test_the_tutorials_commands_make_an_atlas_and_a_release(tmp_path):
    require(shutil.which("sh"), "the tutorial's commands need a POSIX shell")
    script = ["set -e", f'atlas() {{ {shlex.quote(sys.executable)} -m capsize_atlas "$@"; }}']
    for language, text in blocks():
        if language == "csv":
            runs = small_study.run_table(seed=4)[pd.read_csv(io.StringIO(text)).columns]
            runs.loc[runs.capsize_time.notna(), "max_roll"] = 65
            runs.to_csv(tmp_path / "runs.csv", index=False)
        elif language == "yaml":
            script.append(f"cat > config/config.yaml <<'END'\n{text}END")
        else:
            script.append(re.sub(r"(?m)^capsize-atlas ", "atlas ", text))

    result = subprocess.run(
        ["sh", "-c", "\n".join(script)], cwd=tmp_path, capture_output=True, text=True, check=False
    )

    assert result.returncode == 0, result.stderr
    study = tmp_path / "my-study"
    assert "Cutter heavy weather atlas" in (study / "results/site/index.html").read_text("utf-8")
    assert set(pd.read_csv(study / "results/criteria.csv").verdict) >= {"pass", "fail"}
    assert pd.read_csv(study / "plan.csv").runs.sum() == 1000
    assert len(os.listdir(study / "releases")) == 1
