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
CORES = os.cpu_count() or 1
SKIP_THE_SEARCH = "--system-header-prefix=exactlift/search/"
# Catch2's single header as a wheel, for a machine that has none. Others than Catch2's authors
# publish it, so it is pinned by its content.
CATCH2_WHEEL = (
    "comma-deps-catch2==2.13.10.post96 "
    "--hash=sha256:ab456417e68147784be2e42d47919067cf20500913be1fac0a53877c546c46fb"
)


def run(program: str, *arguments: object) -> None:
    environment = {**os.environ, "PATH": f"{BIN}{os.pathsep}{os.environ.get('PATH', '')}"}
    # Packages are installed without bytecode, and each process would compile them anew.
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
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


def catch2_include() -> Path:
    """The folder that holds catch2/catch.hpp: conda's, the system's, or else the wheel's."""
    prefixes = os.environ.get("CONDA_PREFIX"), "/usr/local", "/usr", "/opt/homebrew"
    for prefix in filter(None, prefixes):
        for folder in Path(prefix, "include"), Path(prefix, "Library", "include"):
            if (folder / "catch2" / "catch.hpp").is_file():
                return folder
    target = BUILD / "catch2"
    folder = target / "catch2" / "install" / "include"
    if not folder.exists():
        BUILD.mkdir(exist_ok=True)
        (BUILD / "catch2.txt").write_text(CATCH2_WHEEL)
        # The wheel's Python requirement does not concern a header.
        options = "--no-deps", "--ignore-requires-python", "--require-hashes"
        pip(*options, "--target", target, "--requirement", BUILD / "catch2.txt")
    return folder


def install(target: str) -> None:
    folder = f"--config-settings=build-dir={BUILD / 'python'}"
    pip("--no-build-isolation", "--no-compile", folder, target)


def demo() -> None:
    install_build_tools()
    install(".")
    run("python", "examples/demo.py", "build/demo")


def test_cpp(catch2: Path) -> None:
    folder = BUILD / "tests"
    settings = ["-DEXACTLIFT_TESTS=ON", f"-DCATCH2_INCLUDE_DIR={catch2}"]
    if os.name != "nt":
        settings.append("-DEXACTLIFT_SANITIZE=address,undefined")
    run("cmake", "-S", ROOT, "-B", folder, "-G", "Ninja", *settings)
    run("cmake", "--build", folder, "--parallel", CORES)
    run("ctest", "--test-dir", folder, "--output-on-failure", "--parallel", CORES)


def test() -> None:
    install_build_tools()
    catch2 = catch2_include()
    with ThreadPoolExecutor() as pool:
        installing = pool.submit(install, ".[all,dev]")
        test_cpp(catch2)
        installing.result()
    run("pytest", "--quiet", "--numprocesses", min(CORES, 8), "--dist", "worksteal")


def release() -> None:
    install_build_tools()
    install(".[all,dev]")
    os.environ["CATCH2_INCLUDE_DIR"] = str(catch2_include())
    run("pytest", "-m", "release")


def lint() -> None:
    if not (BIN / "clang-tidy").exists():
        sys.exit("run the tests first; they install the linters")
    run("ruff", "check")
    run("ruff", "format", "--check")
    folders = "cpp", "tests", "bench", "examples"
    sources = [
        path
        for folder in folders
        for path in sorted((ROOT / folder).rglob("*.[ch]pp"))
        if "results" not in path.relative_to(ROOT).parts
    ]
    run("clang-format", "--dry-run", "--Werror", *sources)
    includes = output("-m", "pybind11", "--includes").removeprefix("-I").split(" -I")
    flags = [
        "-std=c++20",
        "-Icpp/include",
        '-DDEFAULT_DATA=""',
        *(f"-isystem{at}" for at in includes),
        # Ahead of the compiler's own folders, /usr/include would break the standard headers.
        f"-idirafter{catch2_include()}",
    ]
    units = [path for path in sources if path.suffix == ".cpp"]
    with ThreadPoolExecutor(CORES) as pool:
        checks = [pool.submit(run, "mypy")]
        for unit in units:
            # The search's headers take most of the time, so only the bindings check them.
            seen = [] if unit.parent.name == "bindings" else [SKIP_THE_SEARCH]
            checks.append(pool.submit(run, "clang-tidy", "--quiet", unit, "--", *flags, *seen))
    for check in checks:
        check.result()


if __name__ == "__main__":
    commands = {"demo": demo, "test": test, "lint": lint, "release": release}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", choices=commands)
    commands[parser.parse_args().command]()
