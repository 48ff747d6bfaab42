import hashlib
import json


def forge(study, name, content, **fields):
    """Change a result and the manifest together, which only a rebuild can see."""
    (study / "results" / name).write_bytes(content)
    manifest = json.loads((study / "results/manifest.json").read_bytes())
    manifest["results"][name] = hashlib.sha256(content).hexdigest()
    (study / "results/manifest.json").write_text(json.dumps(manifest | fields))
