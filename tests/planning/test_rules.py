import json

import pytest

from lpcore.community.regions import ITALIAN_REGIONS
from lpcore.errors import InputError
from lpcore.planning.plan import Plan
from lpcore.planning.schemes.italy import Italy
from lpcore.readers.rules import read_rules
from lpcore.readers.source import Source


@pytest.mark.parametrize(
    ("kw", "price", "region", "grant", "exempt", "expected"),
    [
        (150, 110, "Piemonte", 0, 0, 130),
        (400, 160, "Lazio", 40, 0, 47),
        (400, 160, "Lazio", 40, 1, 94),
        (400, 160, "Lazio", 20, 0, 70.5),
        (200, 200, "Sicilia", 0, 0, 80),
        (200.01, 200, "Sicilia", 0, 0, 70),
        (600, 180, None, 0, 0, 70),
        (600.01, 180, None, 0, 0, 60),
        (200, -20, None, 0, 0, 120),
        (600, 0, None, 0, 0, 110),
        (1000, 0, "Veneto", 0, 0, 110),
        (1000.01, 0, "Veneto", 0, 0, 0),
        (100, 100, "Veneto", 40.1, 1, 0),
    ],
)
def test_the_premium(kw, price, region, grant, exempt, expected):
    assert Italy().premium(kw, price, region, grant, exempt) == pytest.approx(expected)


def test_eight_regions_are_north_and_five_are_centre():
    assert sorted(map(Italy().regional_term, ITALIAN_REGIONS)) == [0] * 7 + [4] * 5 + [10] * 8


def test_regions_go_by_any_case_and_their_english_names():
    names = ["PIEDMONT", " emilia romagna", "valle d’aosta", "Trentino-Alto Adige/Südtirol", "tuscany"]
    expected = ["Piemonte", "Emilia-Romagna", "Valle d'Aosta", "Trentino-Alto Adige", "Toscana"]
    assert [Plan(region=name).region for name in names] == expected
    with pytest.raises(InputError, match=r"Bavaria.*Abruzzo"):
        Plan(region="Bavaria")


def test_a_file_overrides_values_in_either_layout():
    copy = json.loads(Italy.data_file.read_text("utf-8"))
    copy["values"]["small_cap"]["value"] = 90
    for content in (json.dumps(copy).encode(), b'\xef\xbb\xbf{"small_cap": 90}'):
        assert read_rules(Source("r.json", content)) == (("small_cap", 90),)
    assert Italy([("small_cap", 90)]).premium(10, 0, None) == 90


@pytest.mark.parametrize(
    "content",
    [b"{", b"[1]", b'{"cap": 1}', b'{"small_cap": "x"}', b'{"small_cap": NaN}', b'{"small_up_to_kw": 700}', b"\xff"],
)
def test_a_bad_rules_file_is_named(content):
    with pytest.raises(InputError, match=r"^r\.json"):
        read_rules(Source("r.json", content))
