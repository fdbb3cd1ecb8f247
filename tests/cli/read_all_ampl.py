"""Check that the solver reads every .nl file of a folder, but for those known to be damaged."""

import subprocess
import sys
from pathlib import Path

# AMPL's own library refuses these too.
DAMAGED = {
    "model_opti.nl": "the last line has no line end",
    "ssnlbeam.nl": "the header declares 31 variables, but only 30 have bounds",
}

solver, folder = sys.argv[1:]
models = sorted(Path(folder).glob("*.nl"))
assert models, f"no model in {folder}"
for model in models:
    command = [solver, "optimize", model, "--timeout", "0", "--json"]
    run = subprocess.run(command, capture_output=True, text=True)
    if model.name in DAMAGED:
        assert run.returncode == 2 and DAMAGED[model.name] in run.stderr, (model, run.stderr)
    else:
        assert run.returncode in (0, 1) and '"optimum"' in run.stdout, (model, run.stderr)
print(f"checked {len(models)} models")
