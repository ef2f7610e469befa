"""Where the public test data is, and the mark for tests that need it."""

import os
from pathlib import Path

import pytest

DATA = Path(os.environ.get("EXACTLIFT_DATA") or Path(__file__).resolve().parents[2] / "shared/data")

needs_data = pytest.mark.skipif(
    not (DATA / "values.tsv").is_file(),
    reason=f"no public test data at {DATA}; set EXACTLIFT_DATA to its folder",
)
