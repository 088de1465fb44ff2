import pandas as pd
import pytest

from lpcore.community.timeline import Timeline
from lpcore.errors import InputError
from lpcore.planning.plan import Prices
from lpcore.planning.prices import prices_on
from lpcore.readers.prices import read_prices
from lpcore.readers.source import Source


def read(text):
    return read_prices(Source("prices.csv", text.encode()), "Europe/Rome")


@pytest.mark.parametrize(
    "text",
    [
        "time,price\n2025-10-26T00:00:00Z,10.5\n2025-10-26T02:00+01:00,-3\n2025-10-26T03:00+01:00,70",
        "Data e ora;Prezzo €/MWh\n26/10/2025 02:00;10,5\n26/10/2025 02:00;-3\n26/10/2025 03:00;70",
        "Time (UTC),price\n2025-10-26 00:00,10.5\n2025-10-26 01:00,-3\n2025-10-26 02:00,70",
        "Data;Ora;NORD\n20251026;3;10,5\n20251026;4;-3\n20251026;5;70",
        "time,zone,EUR/kWh\n10/26/2025 2:00 AM,N,0.0105\n10/26/2025 2:00 AM,N,-0.003\n10/26/2025 3:00 AM,N,0.07",
        "time,cts/kWh\n2025-10-26 03:00,7\n2025-10-26 02:00,-0.3\n2025-10-26 02:00,1.05",
        "Prezzi zonali\nData;Ora;Prezzo\n26/10/2025;02:00;10,5\n26/10/2025;02:00;-3\n26/10/2025;03:00;70\nFonte: GME",
        "Prezzi in c€/kWh\nData;Ora;NORD\n20251026;3;1,05\n20251026;4;-0,3\n20251026;5;7",
        "2025-10-26 00:00Z,10\n2025-10-26 00:30Z,11\n2025-10-26 01:00Z,-3\n2025-10-26 02:00Z,70",
    ],
)
def test_the_same_hours_as_the_clock_goes_back(text):
    series = read(text)
    assert pd.Timestamp(series.start) == pd.Timestamp("2025-10-26T00:00Z")
    assert series.eur_per_mwh == pytest.approx((10.5, -3, 70))


@pytest.mark.parametrize(
    "text",
    [
        "time,price\n" + "\n".join(f"2025-07-10 {hour:02}:00,{hour}" for hour in range(1, 25)),
        "Data;Ora;Periodo;PUN\n" + "\n".join(f"20250710;{n // 4 + 1};{n + 1};{n // 4 + n % 2 * 2}" for n in range(96)),
    ],
)
def test_hours_named_by_their_end_and_numbered_quarters(text):
    series = read(text)
    assert pd.Timestamp(series.start) == pd.Timestamp("2025-07-10T00:00+02:00")
    assert series.eur_per_mwh == tuple(range(1, 25))


@pytest.mark.parametrize("months", [("gen-25", "feb-25"), ("01/01/2025", "01/02/2025"), ("20250101", "20250201")])
def test_months_as_people_write_them(months):
    assert read("Mese;PUN\n{};143,5\n{};150".format(*months)).eur_per_mwh == (143.5,) * 744 + (150,) * 672


def test_monthly_prices_of_another_year_go_by_month():
    prices = Prices(series=read("month,price\n2023-02,100\n2023-03,50"))
    assert prices_on(Timeline("2025-02", "2025-03", "Europe/Rome", "IT"), prices).tolist() == [100] * 672 + [50] * 743
    with pytest.raises(InputError, match=r"prices\.csv: there are no prices for April"):
        prices_on(Timeline("2025-03", "2025-04", "Europe/Rome", "IT"), prices)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("time,price\n2025-01-01 01:00,5\nsoon,6", "row 3.*not a time"),
        ("time,price\n2025-01-01 01:00+99:00,5", "row 2.*not a time"),
        ("time,price\n2025-01-01 01:00,5\n2025-01-01 02:00,dear", "row 3.*not a market price"),
        ("time,price\n2025-01-01 01:00,5\n2025-01-01 01:00,6", "row 3.*another price"),
        ("time,price\n2025-01-01 01:00,5\n2025-01-03 01:00,6", "missing around 1 Jan 2025"),
        ("time,price\n2025-01-01 01:00,0.11", "per kWh"),
        ("time,NORD,SUD\n2025-01-01 01:00,5,6", "one column headed price"),
        ("month,price\n01/01/2025,90\n02/01/2025,80", "row 3.*the day or the month"),
        ("time,price\n2025-03-30 01:00,5\n2025-03-30 02:00,6\n2025-03-30 03:00,7", "another price"),
        ("time,price\n", "one column headed price"),
    ],
)
def test_bad_prices_are_refused(text, cause):
    with pytest.raises(InputError, match=rf"prices\.csv.*{cause}"):
        read(text)
