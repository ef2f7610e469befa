"""Makes one of each public object. Run under release 0.1.0, it wrote pickles.json."""

import base64
import json
import math
import pickle
from pathlib import Path

import highspy

import exactlift

POINT = [0.1, 0.8, 0.7, 0.3]


def strengthening():
    model = highspy.Highs()
    model.silent()
    x = model.addBinaries(4, obj=[-10, -9, -8, -7])
    model.addConstr((5 * x).sum() <= 12)
    return exactlift.strengthen(model, method="exact")


def public_objects():
    separator = exactlift.Separator([[9, 7, 7, 5]], [-math.inf], [13], [0] * 4, [1] * 4, [True] * 4)
    trace = exactlift.trace([5, 5, 5, 9], 13, [0, 1, 2])
    names = [name for name in exactlift.__all__ if name != "adapters"]
    return {
        "inequality": trace.inequality,
        "step": trace.steps[0],
        "trace": trace,
        "certificate": exactlift.verify([5, 5, 5, 9], 13, [1, 1, 1, 2], 2),
        "separator": separator,
        "cut": separator.separate(POINT)[0],
        "stats": exactlift.Stats(1, 2, 0.5, 0.25, 3, {"integral": 4}, 5),
        "strengthening": strengthening(),
        "check_error": exactlift.CutCheckError("a cut removes it"),
        "limit_error": exactlift.LimitError("too many"),
        "names": {name: getattr(exactlift, name) for name in names},
        "generator_class": exactlift.adapters.mip.CutGenerator,
    }


if __name__ == "__main__":
    pickles = {
        name: [base64.b64encode(pickle.dumps(value, protocol)).decode() for protocol in (2, 5)]
        for name, value in public_objects().items()
    }
    Path(__file__).with_name("pickles.json").write_text(json.dumps(pickles, indent=1) + "\n")
