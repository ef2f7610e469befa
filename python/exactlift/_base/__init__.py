"""What every layer uses: argument checks, the clock, optional dependencies, names and plots."""
