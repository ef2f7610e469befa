"""Builds the C++ benchmarks."""

import subprocess
from pathlib import Path

from bench.common.data import ROOT


def build(program: str) -> Path:
    """Builds one of the C++ benchmarks with CMake's release flags."""
    folder = ROOT / "build" / "bench"
    options = ["-DEXACTLIFT_BENCH=ON", "-DCMAKE_BUILD_TYPE=Release"]
    for arguments in (["-S", ROOT, "-B", folder, *options], ["--build", folder, "-t", program]):
        subprocess.run(["cmake", *map(str, arguments)], check=True, stdout=subprocess.DEVNULL)
    return folder / "bench" / program
