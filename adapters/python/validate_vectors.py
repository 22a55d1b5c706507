"""Checks each vector in a folder against the JSON Schema there, without wireproof."""

import json
import sys
from pathlib import Path

from jsonschema import Draft202012Validator

folder = Path(sys.argv[1])
schema = json.loads((folder / "vector.schema.json").read_bytes())
Draft202012Validator.check_schema(schema)
validator = Draft202012Validator(schema)
checked = faults = 0
for path in sorted(folder.glob("*.jsonl")):
    for number, line in enumerate(path.read_bytes().splitlines(), 1):
        checked += 1
        for error in validator.iter_errors(json.loads(line)):
            faults += 1
            print(f"{path}:{number}: {error.json_path}: {error.message[-200:]}")
print(f"{checked} vectors, {faults} faults")
sys.exit(1 if faults or not checked else 0)
