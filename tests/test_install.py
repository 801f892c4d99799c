"""A built wheel works away from the checkout, with its data and notebooks."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_wheel_is_whole(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", str(tmp_path)]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    code = (
        "from georel._bundled import folder; from georel.studies.trench import printed; "
        "print(len(printed()), *folder('notebooks').glob('*.ipynb'), sep='\\n')"
    )
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site"), "PYTHONUTF8": "1"}
    output = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, env=environment, encoding="utf-8")
    rows, *notebooks = output.splitlines()
    assert rows == "47" and all(Path(path).is_relative_to(tmp_path.resolve()) for path in notebooks)
    assert {Path(path).name for path in notebooks} == {path.name for path in ROOT.glob("notebooks/*.ipynb")}
