"""OR-Tools: the solvers of pywraplp, and CP-SAT. They are reached only through their adapter.

OR-Tools and python-mip's CBC cannot be loaded into one process, so nothing else imports this.
"""
