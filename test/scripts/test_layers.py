import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[2] / "scripts/check_layers.py"
SOUND = {
    "src/BelosA.hpp": "",
    "packages/sparse/include/sparse/Rows.hpp": '#include "BelosA.hpp"',
    "packages/sparse/src/Private.hpp": "",
    "packages/ilut/include/RBiCG_Ilut.hpp": '#include "sparse/Rows.hpp"',
    "packages/python/rbicg/_a.py": "from ._b import B",
    "packages/python/rbicg/_b.py": "",
}


@pytest.mark.parametrize("name, text, message", [
    ("packages/direct/src/A.cpp", "#include <sparse/Rows.hpp>", ""),
    ("packages/sparse/src/A.cpp", '#include "RBiCG_Ilut.hpp"', "not below sparse"),
    ("packages/direct/src/A.cpp", "#include <RBiCG_Ilut.hpp>", "not below direct"),
    ("src/BelosB.hpp", '#include "sparse/Rows.hpp"', "not below src"),
    ("packages/ilut/src/A.cpp", '#include "../../sparse/src/Private.hpp"', "reaches into sparse"),
    ("packages/ilut/src/A.cpp", '#include "Private.hpp"', "reaches into sparse"),
    ("packages/ilut/src/A.cpp", "\n" * 7001, "more than 7000"),
    ("packages/novel/src/A.cpp", "", "in no layer"),
    ("packages/python/rbicg/_b.py", "if False:\n    from . import _a", "cycle"),
], ids=range(9))
def test_each_kind_of_fault_is_named(tmp_path, name, text, message):
    for path, content in {**SOUND, name: text}.items():
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path).write_text(content)
    run = subprocess.run([sys.executable, SCRIPT, tmp_path], capture_output=True, text=True)
    assert (run.returncode != 0) == bool(message), run.stderr
    assert message in run.stderr
