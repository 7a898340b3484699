"""A build backend (PEP 517) that has CMake build the module, with RBiCG's libraries inside it.

CMAKE_ARGS adds options for CMake, such as -DTrilinos_DIR=..., and CMAKE_BUILD_PARALLEL_LEVEL sets
the number of compile jobs. The hooks run in the project's top folder.
"""

import base64
import hashlib
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path

SOURCES = ["CMakeLists.txt", "LICENSE", "README.md", "pyproject.toml", "cmake", "packages", "src"]
NEEDS = ("rbicg needs CMake, a C++ compiler, Trilinos, pybind11 and Python's headers. On Debian, "
         "./dev packages in its source installs them.")
# What one compile job takes at most.
BYTES_FOR_A_JOB = 3 << 30


def _release() -> str:
    found = re.search(r"project\(RBiCG VERSION (\S+)", Path("CMakeLists.txt").read_text())
    assert found
    return f"rbicg-{found[1]}"


def _tag() -> str:
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    return f"{python}-{python}{sys.abiflags}-{re.sub('[-.]', '_', sysconfig.get_platform())}"


def _metadata() -> str:
    project = tomllib.loads(Path("pyproject.toml").read_text())["project"]
    fields = [("Metadata-Version", "2.1"), ("Name", project["name"]),
              ("Version", _release().partition("-")[2]), ("Summary", project["description"]),
              ("License", project["license"]["text"]),
              ("Requires-Python", project["requires-python"]),
              *(("Requires-Dist", name) for name in project["dependencies"])]
    return "".join(f"{name}: {value}\n" for name, value in fields)


def _install_package(build: Path, prefix: Path) -> None:
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    jobs = max(min(os.cpu_count() or 1, memory // BYTES_FOR_A_JOB), 1)
    environment = {"CMAKE_BUILD_PARALLEL_LEVEL": str(jobs), **os.environ,
                   "CCACHE_BASEDIR": str(Path.cwd())}
    environment.pop("DESTDIR", None)
    options = ["-DCMAKE_BUILD_TYPE=Release", "-DCMAKE_CXX_FLAGS_RELEASE=-O2 -DNDEBUG",
               "-DRBiCG_SHARED_LIBS=OFF", "-DRBiCG_BUILD_TESTS=OFF", "-DRBiCG_PYTHON_INSTALL_DIR=.",
               f"-DPython3_EXECUTABLE={sys.executable}"]
    if shutil.which("ninja"):
        options.append("-GNinja")
    if shutil.which("ccache"):
        options.append("-DCMAKE_CXX_COMPILER_LAUNCHER=ccache")
    options += shlex.split(os.environ.get("CMAKE_ARGS", ""))
    for arguments in (["-S", ".", "-B", str(build), *options],
                      ["--build", str(build), "--target", "rbicg_python"],
                      ["--install", str(build), "--prefix", str(prefix), "--component", "python",
                       "--strip"]):
        try:
            subprocess.run(["cmake", *arguments], check=True, env=environment)
        except (OSError, subprocess.CalledProcessError) as error:
            sys.exit(f"{error}\n{NEEDS}")


def prepare_metadata_for_build_wheel(metadata_directory: str,
                                     config_settings: object = None) -> str:
    folder = Path(metadata_directory, f"{_release()}.dist-info")
    folder.mkdir()
    (folder / "METADATA").write_text(_metadata())
    (folder / "WHEEL").write_text(
        f"Wheel-Version: 1.0\nGenerator: rbicg\nRoot-Is-Purelib: false\nTag: {_tag()}\n")
    shutil.copy("LICENSE", folder)
    return folder.name


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: str | None = None) -> str:
    # As deep in the source as the build of ./dev, with which it then shares the compiler cache.
    place = Path("build").absolute() if os.access(".", os.W_OK) else None
    if place:
        place.mkdir(exist_ok=True)
    name = f"{_release()}-{_tag()}.whl"
    with tempfile.TemporaryDirectory(prefix="wheel-", dir=place) as build:
        content = Path(build, "content")
        _install_package(Path(build), content)
        record = f"{prepare_metadata_for_build_wheel(str(content))}/RECORD"
        lines = []
        with zipfile.ZipFile(Path(wheel_directory, name), "w", zipfile.ZIP_DEFLATED) as wheel:
            for path in sorted(path for path in content.rglob("*") if path.is_file()):
                data, inner = path.read_bytes(), path.relative_to(content)
                digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=")
                lines.append(f"{inner},sha256={digest.decode()},{len(data)}\n")
                wheel.write(path, inner)
            wheel.writestr(record, "".join(lines) + f"{record},,\n")
    return name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    name = f"{_release()}.tar.gz"
    with tarfile.open(Path(sdist_directory, name), "w:gz") as archive, \
            tempfile.TemporaryDirectory() as folder:
        for source in SOURCES:
            archive.add(source, f"{_release()}/{source}",
                        filter=lambda entry: None if "__pycache__" in entry.name else entry)
        Path(folder, "PKG-INFO").write_text(_metadata())
        archive.add(Path(folder, "PKG-INFO"), f"{_release()}/PKG-INFO")
    return name
