"""Which of the panel's series are on screen, and which of them give the factors their names."""

import pandas as pd

from runs.findings.result import Result
from runs.findings.wording import in_sentence

FAIR_FIT = 0.3  # of a series' variance

# The views of the paper's figures 6 to 10. The leading series come from the run.
GROUPS = {
    "activity": (
        "consumption",
        "fixed_investment",
        "production",
        "durable_orders",
        "employment",
        "unemployment",
    ),
    "spreads": ("prime_spread", "six_month_prime_spread", "ted_spread", "quality_spread"),
    "equities": ("equity_prices", "equity_volatility"),
    "loans": ("business_loans", "consumer_loans", "bank_credit", "real_estate_loans"),
}
# An added economy's series in each of them.
_DERIVED_GROUPS = {
    "activity": ("gdp", "output", "unemployment"),
    "spreads": ("long_rate", "corporate_spread"),
    "equities": ("shares", "bank_shares"),
    "loans": ("credit", "house_prices"),
}


def shown_series(result: Result) -> list[str]:
    """List the run's series among those picked by name, or else among the chosen group."""
    options, present = result.options, set(result.table("fit")["series"])
    keys = options.variables or GROUPS.get(options.group, result.settings["leading"])
    derived = () if options.variables else _DERIVED_GROUPS.get(options.group, ())
    keys = [*keys, *(key for key in sorted(present) if key.partition(":")[2] in derived)]
    return [key for key in dict.fromkeys(keys) if key in present]


def namesakes(fit: pd.DataFrame) -> list[tuple[str, float] | None]:
    """Give the series that each factor is named after, and their correlation.

    That is its leading series if the factor alone accounts for 30% of it, and otherwise the series
    closest to the factor. If none comes that close, the factor has no name.
    """
    found: list[tuple[str, float] | None] = []
    for i in range(fit.filter(like="loading_").shape[1]):
        # A run stored without correlations has no names.
        links = fit.set_index("series").reindex(columns=[f"correlation_{i + 1}"]).iloc[:, 0]
        close = links[links**2 >= FAIR_FIT]
        if close.empty:
            found.append(None)
        else:
            key = links.index[i] if links.index[i] in close else close.abs().idxmax()
            found.append((str(key), float(close[str(key)])))
    return found


def factor_names(result: Result) -> dict[str, str]:
    """Name each factor, by the key of the series that identifies it."""
    fit, names = result.table("fit"), {}
    for i, namesake in enumerate(namesakes(fit)):
        name = f"Factor {i + 1}"
        if namesake:
            key, correlation = namesake
            name += f": {in_sentence(result.run.variables[key].name)}"
            name += ", inverted" if correlation < 0 else ""
        names[fit["series"].iloc[i]] = name
    return names
