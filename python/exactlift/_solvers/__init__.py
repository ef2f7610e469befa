"""Each solver has one folder, which reads a model, applies the advice and undoes it."""
