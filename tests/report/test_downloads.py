import pandas as pd

from lpcore.report import downloads
from lpcore.report.readable import hours_table, titled
from lpcore.study import run_study
from lpcore.words import speaking
from tests.studies import metered_study


def test_the_members_download_has_plain_headings_and_few_decimals():
    assert downloads.result_csv(run_study(metered_study()), "members.csv").splitlines()[:2] == [
        "\ufeffMember,Kind,Shared (kWh),Part of sharing (%),Demand (kWh),Demand covered (%),Hours measured",
        "B,Home,46,75.0,558,8.3,744",
    ]


def test_italian_has_decimal_commas_and_semicolons_and_names_stay_text():
    table = pd.DataFrame({"total_eur": [-1234.567, None], "kwh": [-0.2, None]}, ["=1+1", "a;b"])
    with speaking("it"):
        text = downloads.readable_csv(titled(table, {}, "Who", {"total_eur": 2}))
    assert text.splitlines() == ["\ufeffWho;total_eur;kwh", "'=1+1;-1234,57;0", '"a;b";;']


def test_the_repeated_hour_is_told_apart_by_its_offset():
    times = pd.date_range("2025-10-26 00:00", periods=2, freq="h", tz="UTC").tz_convert("Europe/Rome")
    text = downloads.readable_csv(hours_table(pd.DataFrame({"load_kwh": [1 / 3, 2]}, times)))
    assert text.splitlines()[1:] == ["2025-10-26 02:00:00,2,0.333", "2025-10-26 02:00:00,1,2.000"]
