"""Business-cycle dates, for shading charts."""

# Peaks and troughs. A recession runs from the month after the peak to the trough.
RECESSIONS: dict[str, tuple[tuple[str, str], ...]] = {
    # The NBER's.
    "us": (
        ("1960-04", "1961-02"),
        ("1969-12", "1970-11"),
        ("1973-11", "1975-03"),
        ("1980-01", "1980-07"),
        ("1981-07", "1982-11"),
        ("1990-07", "1991-03"),
        ("2001-03", "2001-11"),
        ("2007-12", "2009-06"),
        ("2020-02", "2020-04"),
    ),
    # The CEPR's since 1999. It dates quarters, so these are their last months.
    "euro": (
        ("2008-03", "2009-06"),
        ("2011-09", "2013-03"),
        ("2019-12", "2020-06"),
    ),
}
