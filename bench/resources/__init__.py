"""Assignment with several resources, and jobs with a start and an end."""
