import pandas as pd
import pytest

from data_sources.frequency import Frequency
from data_sources.series import Series
from runs.monitoring.matching import guess_roles


def series(*ids, source="a.csv", frequency=Frequency.MONTHLY):
    return [Series(one, frequency, pd.Series([1.0]), source) for one in ids]


@pytest.mark.parametrize(
    ("heading", "role"),
    [
        ("SE_SHARES", "shares"),
        ("Share prices", "shares"),
        ("Bank share prices", "bank_shares"),
        ("House prices", "house_prices"),
        ("Consumer prices", "prices"),
        ("SE_10Y", "long_rate"),
        ("SE_3M", "short_rate"),
        ("SE_USD", "exchange_rate"),
        ("SE_IP", "production"),
        ("Credit spread", "corporate_spread"),
    ],
)
def test_a_heading_suggests_its_role(heading, role):
    assert guess_roles(series(heading, "Remarks"), []) == {role: heading}


def test_among_many_countries_only_the_economys_own_is_taken():
    found = series("SWE.LTINT.M", "NOR.LTINT.M", "DEU.LTINT.M")
    found += series("SWE.LTINT.Q", frequency=Frequency.QUARTERLY)
    found += series("Sweden", "Norway", source="world_bank_cpi.xlsx")
    assert guess_roles(found, ["Sweden", "SWE"]) == {"long_rate": "SWE.LTINT.M", "prices": "Sweden"}
    assert guess_roles(found, [""]) == {}
