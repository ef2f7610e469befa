"""The benchmarks, one folder per experiment. See README.md."""
