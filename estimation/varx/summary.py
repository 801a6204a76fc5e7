"""The VARX's headline scalars."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from estimation.arrays import Floats


def summarise(
    tables: Mapping[str, pd.DataFrame], root: float, roots: Floats, replications: int
) -> dict[str, Any]:
    """Return the headline figures. `roots` are those of the replications that did not fail."""
    shocks = tables["shocks"].set_index("date")["value"]
    estimated = shocks[tables["shocks"]["used"].to_numpy()]
    largest, latest = shocks.iloc[[int(shocks.abs().argmax())]], float(shocks.iloc[-1])
    same_way = shocks[np.sign(shocks) == np.sign(latest)].abs()
    return {
        "date": f"{shocks.index[-1]:%Y-%m-%d}",
        "variables": list(tables["variance"]["variable"].unique()),
        "latest_shock": latest,
        "latest_rank": int((same_way >= abs(latest)).sum()),
        "shocks_of_that_sign": len(same_way),
        "largest_shock": float(largest.iloc[0]),
        "largest_shock_date": f"{largest.index[0]:%Y-%m-%d}",
        "range_used": [float(estimated.min()), float(estimated.max())],
        "kurtosis": float((estimated**4).mean()),
        "largest_root": root,
        "explosive_replications": int((roots > 1).sum()),
        "failed_replications": replications - len(roots),
        "p_values": {row["dropped"]: row["p_value"] for row in tables["tests"].to_dict("records")},
    }
