"""Slow checks for a release: `python3 run.py release`. They build from the last commit."""

import json
import os
import platform
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import exactlift
from files.model_samples import LP, MPS, save

pytestmark = pytest.mark.release

ROOT = Path(__file__).resolve().parents[1]
INCLUDE = ROOT / "cpp" / "include"
CATCH2 = os.environ.get("CATCH2_INCLUDE_DIR", "")
EXAMPLE = ROOT / "examples" / "separate.cpp"
EXAMPLE_PRINTS = "1 1 1 2 <= 2\n1 x0 1 x1 1 x2 <= 1\n"
WARNINGS = ["-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Wconversion", "-Wno-sign-conversion"]


def call(*command, cwd=None):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-20000:] + done.stderr[-5000:]
    return done.stdout


def tool(name):
    return shutil.which(name) or pytest.skip(f"{name} is not installed")


def compile_with(compiler, *arguments):
    return call(tool(compiler), "-std=c++20", f"-I{INCLUDE}", *arguments)


@pytest.fixture(scope="module")
def dist(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    call("git", "clone", ROOT, folder / "clone")
    call(sys.executable, "-m", "build", "--outdir", folder, folder / "clone")
    return folder


def fresh_python(folder, *requirements):
    call(sys.executable, "-m", "venv", folder / "venv")
    call(folder / "venv/bin/pip", "install", *requirements, cwd=folder)
    return folder / "venv/bin/python"


PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
EXTRAS = PROJECT["project"]["optional-dependencies"]
# CVXPY and OR-Tools need a later NumPy than we do, so each has an environment of its own.
APART = {"cvxpy": "tests/adapters/test_cvxpy.py", "ortools": "tests/adapters/test_ortools.py"}
# These compare with what an old package cannot do itself.
BEYOND_THE_OLDEST = [
    # SciPy 1.11 gives one warning less for an unknown option.
    "test_options_warn_as_in_scipy",
    # The pickles hold arrays of NumPy 2.
    "pickle and test_released",
]


def oldest(requirements):
    """Each pinned to its floor."""
    assert all(">=" in line for line in requirements)
    return sorted({line.replace(">=", "==") for line in requirements})


def python_with(dist, folder, *requirements):
    runner = "pytest", "pytest-xdist", "hypothesis"
    return fresh_python(folder, next(dist.glob("*.whl")), *requirements, *runner)


def run_tests(python, *arguments, needing):
    """Fails also if a test is skipped for want of a package that it should have run with."""
    printed = call(python, "-m", "pytest", "-q", "-n", "logical", *arguments, cwd=ROOT)
    for pin in needing:
        assert f"could not import '{pin.partition('==')[0]}" not in printed


def test_the_tests_pass_on_the_oldest_versions_declared(dist, tmp_path):
    extras = [line for name in EXTRAS.keys() - {"all", "dev", *APART} for line in EXTRAS[name]]
    pins = oldest([*PROJECT["project"]["dependencies"], *extras])
    chosen = " and ".join(f"not ({words})" for words in BEYOND_THE_OLDEST)
    ignored = [f"--ignore={path}" for path in APART.values()]
    run_tests(python_with(dist, tmp_path, *pins), "-k", chosen, *ignored, needing=pins)


@pytest.mark.parametrize("extra", APART)
def test_an_adapter_works_with_the_oldest_version_of_its_tool(dist, tmp_path, extra):
    pins = oldest([*EXTRAS[extra], *EXTRAS["scip"]])
    run_tests(python_with(dist, tmp_path, *pins, "scipy"), APART[extra], needing=pins)


def test_the_oldest_build_tools_declared_make_a_wheel_that_solves(dist, tmp_path):
    python = fresh_python(tmp_path, *oldest(PROJECT["build-system"]["requires"]), "cmake", "ninja")
    call(python, "-m", "pip", "install", "--no-build-isolation", next(dist.glob("*.tar.gz")))
    solve = python.with_name("exactlift"), "solve", save(tmp_path, "b.lp", LP), "--json"
    assert json.loads(call(*solve, cwd=tmp_path))["objective"] == 19


@pytest.mark.parametrize("kind", ["sdist", "git"])
def test_an_install_from_source_without_extras_solves(dist, tmp_path, kind):
    source = next(dist.glob("*.tar.gz")) if kind == "sdist" else f"git+{ROOT.as_uri()}"
    command = fresh_python(tmp_path, source).with_name("exactlift")
    result = json.loads(call(command, "solve", save(tmp_path, "b.lp", LP), "--json", cwd=tmp_path))
    assert (result["solver"], result["objective"]) == ("highs", 19)


def test_the_wheel_solves_also_without_avx2_and_holds_the_headers(dist, tmp_path):
    python = fresh_python(tmp_path, next(dist.glob("*.whl")))
    solve = python.with_name("exactlift"), "solve", save(tmp_path, "b.lp", LP), "--json"
    assert json.loads(call(*solve, cwd=tmp_path))["objective"] == 19
    include = call(python, "-c", "import exactlift; print(exactlift.get_include())").strip()
    call(tool("g++"), "-std=c++20", f"-I{include}", "-fsyntax-only", EXAMPLE)
    if platform.machine() == "x86_64":
        old = tool("qemu-x86_64"), "-cpu", "Nehalem", python
        result = json.loads(call(*old, *solve, cwd=tmp_path))
        assert (result["simd"], result["objective"], result["cuts"]) == ("portable", 19, 1)
        lift = "exactlift.lift([9] * 99, 800, range(90), engine=e).rhs for e in ('table', 'array')"
        assert call(*old, "-c", f"import exactlift; print(*({lift}))") == "88 88\n"


@pytest.mark.parametrize("way", ["find_package", "add_subdirectory"])
def test_a_cmake_project_uses_the_headers(tmp_path, way):
    line = f'add_subdirectory("{ROOT.as_posix()}" exactlift)'
    if way == "find_package":
        call("cmake", "-S", ROOT, "-B", tmp_path / "ours")
        call("cmake", "--install", tmp_path / "ours", "--prefix", tmp_path / "prefix")
        line = "find_package(exactlift REQUIRED)"
    project = f"""cmake_minimum_required(VERSION 3.20)
project(user CXX)
{line}
add_executable(user "{EXAMPLE.as_posix()}")
target_link_libraries(user PRIVATE exactlift::exactlift)
"""
    save(tmp_path, "CMakeLists.txt", project)
    options = f"-DCMAKE_PREFIX_PATH={tmp_path / 'prefix'}", "-DCMAKE_DISABLE_FIND_PACKAGE_Python=ON"
    call("cmake", "-S", tmp_path, "-B", tmp_path / "build", *options)
    call("cmake", "--build", tmp_path / "build")
    assert call(tmp_path / "build" / "user") == EXAMPLE_PRINTS


@pytest.mark.parametrize("compiler", ["g++", "clang++"])
def test_each_header_compiles_alone_without_warnings(tmp_path, compiler):
    headers = sorted(Path(exactlift.get_include()).rglob("*.hpp"))
    assert len(headers) > 30
    for header in headers:
        name = header.relative_to(exactlift.get_include()).as_posix()
        unit = save(tmp_path, "unit.cpp", f"#include <{name}>\n")
        compile_with(compiler, *WARNINGS, "-Werror", "-fsyntax-only", unit)


@pytest.mark.parametrize(
    ("source", "flags", "tag"),
    [
        ("test_separation", "-fsanitize=thread", "[threads]"),
        ("test_search", "-fsanitize=thread", "[threads]"),
        ("test_packing", "-O2", "[.published]"),
    ],
)
def test_threads_under_tsan_and_all_published_knapsacks(tmp_path, source, flags, tag):
    common = f"-I{CATCH2 or '.'}", f'-DDEFAULT_DATA="{ROOT.parent.as_posix()}/shared/data"'
    main, program = tmp_path / "main.o", tmp_path / "tests"
    compile_with("g++", *common, "-c", ROOT / "tests/cpp/main.cpp", "-o", main)
    compile_with("g++", *common, flags, ROOT / f"tests/cpp/{source}.cpp", main, "-o", program)
    printed = call(program, tag)
    print(printed)
    assert "All tests passed" in printed


def test_a_minute_of_libfuzzer_finds_nothing(tmp_path):
    flags = "-O1", "-fsanitize=fuzzer,address,undefined", "-fno-sanitize-recover=all"
    compile_with("clang++", *flags, ROOT / "tests/cpp/fuzz_targets.cpp", "-o", tmp_path / "fuzz")
    call(tmp_path / "fuzz", "-max_total_time=60", "-max_len=400", "-len_control=0", cwd=tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["fuzz"]


def test_a_minute_of_libfuzzer_finds_nothing_in_the_file_readers(tmp_path):
    flags = "-O1", "-fsanitize=fuzzer,address,undefined", "-fno-sanitize-recover=all"
    source = ROOT / "tests/cpp/fuzz_files.cpp"
    compile_with("clang++", *flags, "-DEXACTLIFT_LIBFUZZER", source, "-o", tmp_path / "fuzz")
    (tmp_path / "seeds").mkdir()
    heads = "", "\\ LP format - for model browsing\n", "\\ SCIP STATISTICS\n", "\\Problem name:\n"
    for at, text in enumerate([MPS, "* SCIP STATISTICS\n" + MPS, *(head + LP for head in heads)]):
        save(tmp_path / "seeds", str(at), text)
    call(tmp_path / "fuzz", "-max_total_time=60", "-max_len=800", "seeds", cwd=tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["fuzz", "seeds"]
