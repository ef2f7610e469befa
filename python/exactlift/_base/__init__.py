"""What every layer uses: argument checks, optional dependencies, names and plots."""
