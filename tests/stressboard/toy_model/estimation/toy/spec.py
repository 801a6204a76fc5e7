from estimation.settings import setting
from estimation.spec import Spec


class ToySpec(Spec):
    slope: float = setting(2.0, "Slope", "Priors", "Of the logistic curve.", bounds=(0.1, 10))
