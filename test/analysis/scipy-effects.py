"""Reads a grid's settings and times on standard input, and prints SciPy's effects of its options."""

import json
import sys

import numpy as np
from scipy import stats

job = json.load(sys.stdin)
logs = np.log(np.array([setting["times"] for setting in job["settings"]]) + 10)
risk = 0.05 / len(job["columns"])
design = np.array(
    [[setting["options"][key] == value for key, value in job["columns"]] for setting in job["settings"]]
)
# One regression for each instance, on the settings' indicator columns.
coefficients = np.linalg.lstsq(np.column_stack([np.ones(len(design)), design]), logs, rcond=None)[0][1:]


def ratio(reference, other, axis=-1):
    return (np.exp(reference.mean(axis)) - 10) / (np.exp(other.mean(axis)) - 10)


def describe(column):
    own = np.array([key == job["columns"][column][0] for key, _ in job["columns"]])
    reference = logs.mean(0) - design.mean(0)[own] @ coefficients[own]
    other = reference + coefficients[column]
    count = len(reference)
    whole = np.log(ratio(reference, other))
    rest = np.log([ratio(np.delete(reference, index), np.delete(other, index)) for index in range(count)])
    pseudo_values = count * whole - (count - 1) * rest
    centred = pseudo_values - pseudo_values.mean() + whole
    resampled = stats.bootstrap(
        (reference, other), ratio, paired=True, method="percentile", confidence_level=1 - risk, rng=1
    )
    return {
        "ratio": np.exp(whole),
        "jackknife": list(np.exp(stats.ttest_1samp(centred, 0).confidence_interval(1 - risk))),
        "bootstrap": list(resampled.confidence_interval),
    }


quantiles = [stats.t.isf(share / 2, degrees) for share, degrees in job["quantiles"]]
print(
    json.dumps(
        {"effects": [describe(column) for column in range(len(job["columns"]))], "quantiles": quantiles}
    )
)
