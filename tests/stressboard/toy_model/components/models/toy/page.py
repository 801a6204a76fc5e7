from components.widgets.page_definition import ModelPage, Tab
from components.widgets.tabs import blocks, sensitivity, thresholds

_REGIMES = Tab("regimes", "Regimes", {"regime": blocks.regime}, ("cutoff",))
PAGE = ModelPage((_REGIMES, thresholds.TAB, sensitivity.TAB, blocks.DATA_TAB), briefed=("regime",))
