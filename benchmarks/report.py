"""Printing a measurement on one line, with whether it meets its limit."""


def report(
    what: str, value: float, unit: str, limit: float | None = None, *, at_least: bool = False
) -> None:
    verdict = ""
    if limit is not None:
        met = value >= limit if at_least else value <= limit
        verdict = f"{'met' if met else 'MISSED'}: at {'least' if at_least else 'most'} {limit:g}"
    print(f"{what:<66}{value:>9.3g} {unit:<6}{verdict}", flush=True)
