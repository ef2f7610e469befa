"""Cuts for a whole model: the Separator, the root loop, and when to stop."""
