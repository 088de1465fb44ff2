import pytest

from lpcore.community.regions import ITALIAN_REGIONS, region_of


def test_each_of_the_twenty_regions_names_itself():
    assert [region_of(name.upper()) for name in ITALIAN_REGIONS] == sorted(ITALIAN_REGIONS)
    assert len(ITALIAN_REGIONS) == 20


@pytest.mark.parametrize(
    ("text", "region"),
    [
        ("Latium", "Lazio"),
        ("Regione Puglia", "Puglia"),
        ("The Marches", "Marche"),
        ("emiliaromagna", "Emilia-Romagna"),
        ("Valle d’Aosta/Vallée d’Aoste", "Valle d'Aosta"),
        ("Sudtirol", "Trentino-Alto Adige"),
        ("Bavaria", None),
        ("Northumbria", None),
        ("Lazio e Umbria", None),
        ("", None),
    ],
)
def test_a_region_is_found_under_any_spelling(text, region):
    assert region_of(text) == region
