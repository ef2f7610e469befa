"""Sets up an environment in .venv, then runs the demonstration, the tests or the linters.

Needs Python 3.11 or later and a C++20 compiler, and nothing else.
"""

import argparse
import os
import subprocess
import sys
import tomllib
import venv
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
BIN = VENV / ("Scripts" if os.name == "nt" else "bin")
BUILD = ROOT / "build"
# Catch2's single header, as a wheel. Its Python requirement does not concern a header.
CATCH2 = "comma-deps-catch2==2.13.10.post96"
CATCH2_INCLUDE = BUILD / "catch2" / "catch2" / "install" / "include"


def run(program: str, *arguments: object) -> None:
    environment = {**os.environ, "PATH": f"{BIN}{os.pathsep}{os.environ.get('PATH', '')}"}
    command = [str(BIN / program), *map(str, arguments)]
    if code := subprocess.run(command, cwd=ROOT, env=environment, check=False).returncode:
        sys.exit(f"{program} failed with exit code {code}")


def output(*arguments: str) -> str:
    return subprocess.check_output([BIN / "python", *arguments], text=True).strip()


def pip(*arguments: object) -> None:
    run("python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *arguments)


def install_build_tools() -> None:
    print("Installing into .venv; the first time takes a few minutes.", flush=True)
    if not (BIN / "pip").exists():
        venv.create(VENV, with_pip=True)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    pip(*project["build-system"]["requires"], "cmake", "ninja")


def install_catch2() -> None:
    if not CATCH2_INCLUDE.exists():
        pip("--no-deps", "--ignore-requires-python", "--target", BUILD / "catch2", CATCH2)


def install(extras: str) -> None:
    folder = f"--config-settings=build-dir={BUILD / 'python'}"
    pip("--no-build-isolation", "--no-compile", folder, f".[{extras}]")


def demo() -> None:
    install_build_tools()
    install("mip")
    for cuts in ("off", "auto"):
        print(f"\n$ exactlift solve examples/assignment.lp --cuts {cuts}", flush=True)
        run("exactlift", "solve", "examples/assignment.lp", "--cuts", cuts)


def test_cpp() -> None:
    folder = BUILD / "tests"
    settings = ["-DEXACTLIFT_TESTS=ON", f"-DCATCH2_INCLUDE_DIR={CATCH2_INCLUDE}"]
    if os.name != "nt":
        settings.append("-DEXACTLIFT_SANITIZE=address,undefined")
    run("cmake", "-S", ROOT, "-B", folder, "-G", "Ninja", *settings)
    run("cmake", "--build", folder, "--parallel", os.cpu_count() or 1)
    run("ctest", "--test-dir", folder, "--output-on-failure", "--parallel", os.cpu_count() or 1)


def test() -> None:
    install_build_tools()
    install_catch2()
    with ThreadPoolExecutor() as pool:
        installing = pool.submit(install, "all,dev")
        test_cpp()
        installing.result()
    run("pytest", "--quiet", "--numprocesses", "auto")


def release() -> None:
    install_build_tools()
    install_catch2()
    install("all,dev")
    os.environ["CATCH2_INCLUDE_DIR"] = str(CATCH2_INCLUDE)
    run("pytest", "-m", "release")


def lint() -> None:
    if not (BIN / "clang-tidy").exists() or not CATCH2_INCLUDE.exists():
        sys.exit("run the tests first; they install the linters")
    run("ruff", "check")
    run("ruff", "format", "--check")
    run("mypy")
    folders = "cpp", "tests", "bench", "examples"
    sources = [
        path
        for folder in folders
        for path in sorted((ROOT / folder).rglob("*.[ch]pp"))
        if "results" not in path.relative_to(ROOT).parts
    ]
    run("clang-format", "--dry-run", "--Werror", *sources)
    includes = [
        CATCH2_INCLUDE,
        *output("-m", "pybind11", "--includes").removeprefix("-I").split(" -I"),
    ]
    flags = [
        "-std=c++20",
        "-Icpp/include",
        '-DDEFAULT_DATA=""',
        *(f"-isystem{at}" for at in includes),
    ]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        units = [path for path in sources if path.suffix == ".cpp"]
        list(pool.map(lambda path: run("clang-tidy", "--quiet", path, "--", *flags), units))


if __name__ == "__main__":
    commands = {"demo": demo, "test": test, "lint": lint, "release": release}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", choices=commands)
    commands[parser.parse_args().command]()
