"""CBC, through python-mip."""
