"""Exports a model, and writes what Pyomo's own Big-M makes of it."""

import json
import logging
import tempfile
from pathlib import Path

import pyomo.environ as pyo
from hullsweep_export import ExportError, to_document
from pyomo.common.errors import InfeasibleConstraintException

logging.disable(logging.WARNING)


def exported(model):
    try:
        return {"gdp": json.dumps(to_document(model))}
    except ExportError as error:
        return {"refusal": str(error)}


def pyomo_big_m(model, **options):
    """The text of the .nl file, or None where Pyomo finds the model infeasible while writing it."""
    pyo.TransformationFactory("gdp.bigm").apply_to(model, **options)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "model.nl")
        try:
            model.write(str(file))
        except InfeasibleConstraintException:
            return None
        return file.read_text()
