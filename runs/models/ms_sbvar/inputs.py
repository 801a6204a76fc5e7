"""The MS-SBVAR's inputs. They do not depend on which regimes the spec has."""

from data_sources.catalogue.formulas import Available
from data_sources.catalogue.indicators import MACRO_CATEGORIES
from estimation.model import Inputs
from estimation.ms_sbvar.sampler.problem import build_problem
from estimation.ms_sbvar.spec import MsSbvarSpec
from runs.inputs.check.data_check import DataCheck
from runs.inputs.macro import pandemic_months, sample_dates, set_aside_flags, with_sample
from runs.inputs.monthly_var import check_length, read_variables, var_data
from runs.inputs.resolved import Resolved, describe_sources, orient, stand_in_notes

_SPARE_MONTHS = 24  # beyond one for each coefficient of the longest equation


def resolve(spec: MsSbvarSpec, available: Available) -> Resolved:
    quantities = read_variables(spec, spec.variables, available, "variables")
    months, notes = sample_dates(spec, quantities), stand_in_notes(quantities)
    spec = with_sample(spec, months)
    macro = [
        one
        for one in quantities
        if one.indicator.key in spec.production
        or (one.indicator.category in MACRO_CATEGORIES and one.indicator.key != spec.financial)
    ]
    set_aside = pandemic_months(spec, macro, months, notes)
    check_length(spec, set_aside, 1 + len(quantities) * (spec.lags + 1) + _SPARE_MONTHS)
    check, flags = (
        DataCheck(months, available, notes),
        set_aside_flags(quantities, macro, set_aside),
    )
    series, variables = var_data(quantities, flags, check)
    orient(variables, spec.financial, spec.direction, notes)
    inputs = Inputs({"series": series, "set_aside": flags}, variables)
    build_problem(spec, inputs)  # This raises the model's own errors before a job is queued.
    return Resolved(spec, inputs, describe_sources(quantities), notes, flaws=check.flaws)
