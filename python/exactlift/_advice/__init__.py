"""Arrays in, advice for a solver out. Nothing here knows a solver."""
