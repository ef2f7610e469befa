"""The models of the end-to-end benchmark. The policy is tuned on the "tuning" halves alone."""

SETTINGS = {
    "alone": "the solver alone",
    "cuts": "attach, cuts only",
    "attach": "attach",
    "solve": "exactlift solve",
}

CP_SAT = "cp-sat"
"""It runs alone, and on the assignment list only."""

# Assignment and location models that take the solvers between 2 s and a few minutes.
_ASSIGNMENT = {
    "tuning": "c10100 c10200 e05100 e20100 cpmp07 cpmp11 diaz11 diaz17 diaz23 holmberg25",
    "held out": "c20100 e10100 cpmp10 cpmp13 diaz07 diaz13 diaz19 diaz25 holmberg33 holmberg51",
}

# The models in miplib and mknap that some solver finishes within 30 s, alternately by name.
_OTHER = {
    "tuning": """bell5 cap6000 decomp1 enigma f2gap40400 flugpl gt2 l152lav misc03 mknapcb1-00
        mknapcb1-20 mod008 n2seq36f neos-1599274 neos-709469 neos1 p0201 p0548 qnet1""",
    "held out": """blend2 dcmulti egout f2gap201600 fiber gen khb05250 lseu mitre mknapcb1-10
        mknapcb4-20 mod010 neos-1281048 neos-3116779-oban neos-827175 p0033 p0282 p2756 vpm2""",
}
_TOO_SLOW = {"cbc": "bell5 neos-709469 vpm2", "scip": "mitre n2seq36f qnet1", "highs": ""}

LISTS = {"assignment": _ASSIGNMENT, "other": _OTHER}
HALVES = ("tuning", "held out")

# The models of the other list on which a keyword of `attach` can change the cuts.
VARIANTS = {
    "integers=True": "bell5 blend2 flugpl gen gt2 qnet1",
    "groups=True": "lseu mitre p0033 p0201 p0282 p0548 p2756",
}


def models(solver: str, kind: str, half: str) -> list[str]:
    if solver == CP_SAT:
        return _ASSIGNMENT[half].split() if kind == "assignment" else []
    return [name for name in LISTS[kind][half].split() if name not in _TOO_SLOW[solver].split()]
