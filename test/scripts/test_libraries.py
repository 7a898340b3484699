"""What CMake makes of installations of the optional libraries that are not Debian's."""

import subprocess
from pathlib import Path

import pytest

RULES = Path(__file__).parents[2] / "cmake/RBiCGLibraries.cmake"
PROJECT = f"""
cmake_minimum_required(VERSION 3.21)
project(Libraries CXX)
add_library(MPI::MPI_CXX INTERFACE IMPORTED)
include("{RULES}")
get_target_property(libraries RBiCG::${{NAME}} INTERFACE_LINK_LIBRARIES)
message(STATUS "linked: ${{libraries}}")
"""
MUMPS = ["dmumps", "zmumps", "smumps", "cmumps", "mumps_common"]
MUMPS_HEADERS = {"zmumps_c.h": "", "mumps_c_types.h": "#define MUMPS_INT int"}
STUB = 'extern "C" void mpi_allreduce_() {}'


def hypre(*macros):
    return {"_hypre_parcsr_ls.h": "",
            "HYPRE_config.h": "".join(f"#define HYPRE_{macro}\n" for macro in macros)}


def shared_library(path, source="", *options):
    subprocess.run(["c++", "-shared", "-fPIC", "-xc++", "-", "-o", path, *options],
                   input=source, text=True, check=True)


def configure(folder, name, headers, *options, include="include"):
    (folder / include).mkdir(parents=True)
    for header, text in headers.items():
        (folder / include / header).write_text(text + "\n")
    (folder / "CMakeLists.txt").write_text(PROJECT)
    return subprocess.run(["cmake", "-S", folder, "-B", folder / "build", f"-DNAME={name}",
                           f"-DTrilinos_TPL_INCLUDE_DIRS={folder}/{include}", *options],
                          capture_output=True, text=True).stdout


@pytest.mark.parametrize("name, headers, libraries, source, complaint", [
    ("SUPERLU", {"slu_ddefs.h": "typedef int int_t;"}, ["superlu"], "", None),
    ("SUPERLU", {"slu_ddefs.h": "typedef int int_t;"}, [], "", "has no library superlu"),
    ("SUPERLU", {"slu_ddefs.h": "typedef long long int_t;"}, ["superlu"], "", "64-bit indices"),
    ("HYPRE", hypre("RELEASE_NUMBER 22201"), ["HYPRE"], "", None),
    ("HYPRE", hypre("RELEASE_NUMBER 22200"), ["HYPRE"], "", "older than 2.22.1"),
    ("HYPRE", hypre(), ["HYPRE"], "", "older than 2.22.1"),
    ("HYPRE", hypre("RELEASE_NUMBER 23000", "SEQUENTIAL 1"), ["HYPRE"], "", "without MPI"),
    ("MUMPS", MUMPS_HEADERS, MUMPS, "", None),
    ("MUMPS", MUMPS_HEADERS, MUMPS, STUB, "it is sequential"),
], ids=range(9))
def test_an_installation_is_taken_whole_or_left_out(tmp_path, name, headers, libraries, source,
                                                    complaint):
    (tmp_path / "lib").mkdir()
    for library in libraries:
        shared_library(tmp_path / f"lib/lib{library}.so", source)
    output = configure(tmp_path, name, headers)
    if complaint is None:
        assert f"linked: {tmp_path}/lib/lib{libraries[0]}.so" in output
    else:
        assert f"the {name} of {tmp_path}/include is left out" in output and complaint in output
        assert "linked: /" not in output


@pytest.mark.parametrize("include, place, option", [
    ("include/openmpi-x86_64/MUMPS", "lib64/openmpi/lib", "-DCMAKE_LIBRARY_PATH="),
    ("include/MUMPS", "lib64/mpich/lib", "-DMPI_CXX_LIBRARIES={}/libmpi.so"),
    ("include", "elsewhere", "-DCMAKE_LIBRARY_PATH={}"),
], ids=range(3))
def test_a_parallel_build_may_lie_apart(tmp_path, include, place, option):
    for folder, source in [(place, ""), ("lib64", STUB)]:
        (tmp_path / folder).mkdir(parents=True, exist_ok=True)
        for library in MUMPS:
            shared_library(tmp_path / folder / f"lib{library}.so", source)
    output = configure(tmp_path, "MUMPS", MUMPS_HEADERS, option.format(tmp_path / place),
                       include=include)
    assert f"linked: {tmp_path}/{place}/libdmumps.so" in output


def test_a_mumps_that_loads_the_stubs_is_left_out(tmp_path):
    (tmp_path / "lib").mkdir()
    shared_library(tmp_path / "lib/libmpiseq.so", STUB)
    for library in MUMPS:
        shared_library(tmp_path / f"lib/lib{library}.so", "", f"-L{tmp_path}/lib",
                       "-Wl,--no-as-needed", "-lmpiseq")
    assert "it is sequential" in configure(tmp_path, "MUMPS", MUMPS_HEADERS)
