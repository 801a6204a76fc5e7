from estimation.toy.spec import ToySpec

from estimation.model import Inputs
from estimation.spec import CutoffOptions
from runs.findings.facts import Regime
from runs.findings.finding import Finding
from runs.findings.options import ScoringOptions, ViewOptions
from runs.findings.signal import SignalRule
from runs.inputs.macro import read_required
from runs.inputs.resolved import Resolved, describe_sources, describe_variables
from runs.models.definition import Model


class ToyOptions(ViewOptions, CutoffOptions, ScoringOptions):
    pass


def resolve(spec, available):
    quantity = read_required("nfci", "start", available)
    first, last = (day.date() for day in quantity.values.index[[0, -1]])
    inputs = Inputs({"series": quantity.values.to_frame("nfci")}, describe_variables([quantity]))
    spec = spec.model_copy(update={"start": first, "end": last})
    return Resolved(spec, inputs, describe_sources([quantity]), [])


def finding(result):
    regime = Regime.of(result)
    return Finding({"regime": regime}, regime.sentence(), [regime.figure(result.options.band)])


MODEL = Model(
    key="toy",
    acronym="TOY",
    name="the toy",
    question="Is one series enough?",
    version=1,
    seconds=0.1,
    spec=ToySpec,
    resolve=resolve,
    options=ToyOptions,
    signal=SignalRule("probability", ("probability",), pooled="probability"),
    finding=finding,
    first_varied="slope",
)
