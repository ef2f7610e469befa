"""Section 4.3 of the paper: HiGHS with exact lifting of its own covers, against stock HiGHS."""

import argparse
import ctypes
import gzip
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from bench.common.data import RESULTS, ROOT, is_optimum, known_values, path_of
from bench.common.runner import Job, run_all, stop_after
from bench.common.tables import geometric_mean, print_table

VERSION = "1.16.1"
FOLDER = ROOT / "build" / "highs"
VARIANTS = {
    "paper": "HiGHS's own cover and order, lifted up by DL-R",
    "minimal": "the cover made minimal, and its ones lifted down",
}
FINISHED = """bell5 binkar10_1 blend2 cap6000 dcmulti decomp1 egout enigma f2gap201600 f2gap40400
    fiber flugpl gen gt2 khb05250 l152lav lseu misc03 mitre mod008 mod010 n2seq36f neos-1281048
    neos-1599274 neos-3116779-oban neos-555424 neos-555884 neos-574665 neos-709469 neos-820879
    neos-827175 neos-931538 neos-960392 neos1 p0033 p0201 p0282 p0548 p2756 qnet1 roll3000 rout
    vpm2"""
SAME = 1.1
"""Times within this factor count as neither faster nor slower."""
_OPTIMAL = 7

Pair = tuple[str, dict[str, Any], dict[str, Any]]
"""A model, its stock run and its hooked run."""

_ANCHOR = "void HighsCutGeneration::separateLiftedKnapsackCover() {\n"
_CALL = f"""\
extern "C" double exactlift_lift_cover(int, double*, double, double, const double*, int,
                                       const int*);
{_ANCHOR}
  const double lifted = exactlift_lift_cover(rowlen, vals, double(rhs), feastol, solval.data(),
                                             int(cover.size()), cover.data());
  if (lifted >= 0) {{
    rhs = lifted;
    integralSupport = integralCoefficients = true;
    return;
  }}
"""
_LINK = f"""
add_library(hook OBJECT "{ROOT.as_posix()}/bench/highs_hook/hook.cpp")
target_include_directories(hook PRIVATE "{ROOT.as_posix()}/cpp/include")
set_target_properties(hook PROPERTIES CXX_STANDARD 20 POSITION_INDEPENDENT_CODE ON
    CXX_VISIBILITY_PRESET default)
target_sources(highs PRIVATE $<TARGET_OBJECTS:hook>)
"""


def call(*command: object) -> None:
    subprocess.run(list(map(str, command)), check=True, stdout=subprocess.DEVNULL)


def build_solvers(workers: int) -> None:
    """Leaves stock.so and hooked.so, from one build folder, so that all their flags agree."""
    source, build = FOLDER / f"highspy-{VERSION}", FOLDER / "build"
    hooked, hook = FOLDER / "hooked.so", Path(__file__).with_name("hook.cpp")
    if hooked.exists() and hooked.stat().st_mtime > hook.stat().st_mtime:
        return
    archive = FOLDER / f"{source.name}.tar.gz"
    if not archive.exists():
        only_source = "--no-deps", "--no-binary", "highspy", "--dest", FOLDER
        call(sys.executable, "-m", "pip", "download", *only_source, f"highspy=={VERSION}")
    with tarfile.open(archive) as packed:
        packed.extractall(FOLDER, filter="data")
    # The source distribution leaves out two files that a build without Python asks for.
    (source / "app").mkdir(exist_ok=True)
    (source / "app" / "CMakeLists.txt").touch()
    (source / "highs.pc.in").touch()
    off = "BUILD_CXX_EXE", "BUILD_TESTING", "BUILD_EXAMPLES", "BUILD_SHARED_EXTRAS_LIB", "ZLIB"
    options = [f"-D{name}=OFF" for name in (*off, "CMAKE_INTERPROCEDURAL_OPTIMIZATION")]
    options += ["-DCMAKE_UNITY_BUILD=ON", "-DCMAKE_UNITY_BUILD_UNIQUE_ID=HIGHS_UNITY_ID"]
    call("cmake", "-S", source, "-B", build, "-DCMAKE_BUILD_TYPE=Release", *options)

    def make(name: str) -> None:
        call("cmake", "--build", build, "--target", "highs", "--parallel", workers)
        shutil.copy(next(build.rglob("libhighs.so")), FOLDER / name)

    if not (FOLDER / "stock.so").exists():
        make("stock.so")
    generation = source / "highs" / "mip" / "HighsCutGeneration.cpp"
    text = generation.read_text()
    if text.count(_ANCHOR) != 1:
        raise SystemExit(f"{generation} no longer has the function to hook into")
    generation.write_text(text.replace(_ANCHOR, _CALL))
    with (source / "CMakeLists.txt").open("a") as file:
        file.write(_LINK)
    call("cmake", build)
    make("hooked.so")


def run(variant: str, name: str, seed: int, limit: float) -> dict[str, Any]:
    library = ctypes.CDLL(str(FOLDER / ("stock.so" if variant == "stock" else "hooked.so")))
    if variant != "stock":
        library.exactlift_keep_own_cover(variant == "paper")
    library.Highs_create.restype = ctypes.c_void_p
    library.Highs_getObjectiveValue.restype = ctypes.c_double
    highs = ctypes.c_void_p(library.Highs_create())
    options = {"output_flag": "false", "threads": 1, "mip_rel_gap": 0, "random_seed": seed}
    for option, value in options.items():
        library.Highs_setStringOptionValue(highs, option.encode(), str(value).encode())
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.mps"
        path.write_bytes(gzip.decompress(path_of(name).read_bytes()))
        library.Highs_readModel(highs, bytes(path))
    # HiGHS's own limit is on the wall clock, which other work on the machine would use up.
    stop_after(limit)
    start = time.process_time()
    library.Highs_run(highs)
    seconds = time.process_time() - start
    nodes = ctypes.c_int64()
    library.Highs_getInt64InfoValue(highs, b"mip_node_count", ctypes.byref(nodes))
    solved = library.Highs_getModelStatus(highs) == _OPTIMAL
    return {
        "objective": library.Highs_getObjectiveValue(highs) if solved else None,
        "seconds": seconds if solved else limit,
        "nodes": nodes.value,
        "covers": 0 if variant == "stock" else library.exactlift_lifted_covers(),
    }


def run_pairs(variant: str, cases: list[Job], limit: float, workers: int) -> Iterator[Pair]:
    """Stock runs follow at once, so that both meet the machine at one speed. Where the hook never
    fires the two solvers are the same, and one run is enough."""
    path = RESULTS / "highs_hook.jsonl"
    # A run that was ended at the limit leaves no counts, so the hook may have fired.
    stopped: dict[str, Any] = {"objective": None, "seconds": limit, "nodes": None, "covers": None}
    for at in range(0, len(cases), workers):
        batch: list[Job] = [(*case, limit) for case in cases[at : at + workers]]
        results = run_all(run, [(variant, *case) for case in batch], path, workers)
        hooked = {case: results[variant, *case] or stopped for case in batch}
        fired = [("stock", *case) for case in batch if hooked[case]["covers"] != 0]
        results = run_all(run, fired, path, workers)
        for case in batch:
            yield case[0], results.get(("stock", *case), hooked[case]) or stopped, hooked[case]


def report(pairs: list[Pair]) -> None:
    wrong = [
        name
        for name, *both in pairs
        if any(r["objective"] is not None and not is_optimum(name, r["objective"]) for r in both)
    ]
    kept = [
        (stock, hooked)
        for _, stock, hooked in pairs
        if hooked["covers"] != 0 and (stock["objective"], hooked["objective"]) != (None, None)
    ]
    counted = [pair for pair in kept if all(r["nodes"] is not None for r in pair)]
    lines = []
    for at, variant in enumerate(("stock", "hooked")):
        runs = [pair[at] for pair in kept]
        solved = sum(r["objective"] is not None for r in runs)
        seconds = geometric_mean((r["seconds"] for r in runs), 1)
        nodes = geometric_mean((pair[at]["nodes"] for pair in counted), 100)
        wins = sum(pair[at]["seconds"] * SAME < pair[1 - at]["seconds"] for pair in kept)
        lines.append([variant, solved, seconds, nodes, wins])
    title = f"{len(kept)} of {len(pairs)} runs in which the hook fires and either solver finishes"
    print_table(title, ["HiGHS", "Solved", "Seconds", "Nodes", "Faster on"], lines)
    if wrong:
        raise SystemExit(f"wrong optimum: {wrong}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", help="by default 43 that HiGHS finishes in 60 s")
    parser.add_argument("--all", action="store_true", help="all of miplib")
    parser.add_argument("--variant", choices=VARIANTS, default="paper", help=str(VARIANTS))
    parser.add_argument("--limit", type=float, default=60.0, help="processor seconds for a run")
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--workers", type=int, default=1)
    options = parser.parse_args()
    build_solvers(options.workers)
    miplib = [name for name, line in known_values().items() if line["file"].startswith("miplib")]
    names = options.models or (miplib if options.all else FINISHED.split())
    cases: list[Job] = [(name, seed) for seed in range(1, options.seeds + 1) for name in names]
    report(list(run_pairs(options.variant, cases, options.limit, options.workers)))


if __name__ == "__main__":
    main()
