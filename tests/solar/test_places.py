import pytest

from lpcore.community.site import Site
from lpcore.errors import InputError
from lpcore.solar.places import distance_km, locate, search_towns, similar_towns


@pytest.mark.parametrize(
    ("latitude", "longitude", "country", "timezone", "region"),
    [
        (45.07, 7.69, "IT", "Europe/Rome", "Piemonte"),
        (43.791, 7.608, "IT", "Europe/Rome", "Liguria"),  # Ventimiglia
        (43.776, 7.504, "FR", "Europe/Paris", None),  # Menton
        (45.833, 9.031, "CH", "Europe/Zurich", None),  # Chiasso
        (45.941, 13.621, "IT", "Europe/Rome", "Friuli-Venezia Giulia"),  # Gorizia
        (45.956, 13.648, "SI", "Europe/Ljubljana", None),  # Nova Gorica
        (42.047, -8.645, "ES", "Europe/Madrid", None),  # Tui
        (42.028, -8.642, "PT", "Europe/Lisbon", None),  # Valença
        (45.737, 7.32, "IT", "Europe/Rome", "Valle d'Aosta"),
        (28.12, -15.43, "ES", "Atlantic/Canary", None),
        (-32.93, 151.78, "AU", "Australia/Sydney", None),
    ],
)
def test_locate(latitude, longitude, country, timezone, region):
    site = locate(latitude, longitude)
    assert (site.country, site.timezone, site.region) == (country, timezone, region)
    assert (site.latitude, site.longitude) == (latitude, longitude)


@pytest.mark.parametrize(
    ("town", "subdivision"),
    [("Girona", "CT"), ("Toledo, Spain", "CM"), ("Nürnberg", "BY"), ("Leipzig", "SN"), ("Edinburgh", "SCT"),
     ("Locarno", "TI"), ("Graz", "6"), ("Funchal", "30"), ("Wollongong", "NSW"), ("Bari", None)],
)  # fmt: skip
def test_subdivision(town, subdivision):
    site = search_towns(town)[0].site
    assert site.subdivision == locate(site.latitude, site.longitude).subdivision == subdivision
    assert locate(site.latitude, site.longitude, "JP").subdivision is None


def test_a_given_country_picks_the_side_of_the_border():
    assert locate(42.047, -8.645, "pt").timezone == "Europe/Lisbon"
    assert locate(45.833, 9.031, "IT").region == "Lombardia"
    assert locate(45.07, 7.69, "DE").region is None


def test_open_sea_has_no_name_and_bad_coordinates_are_refused():
    assert locate(45, -35).name == ""
    with pytest.raises(InputError, match="latitude"):
        locate(float("nan"), 7)


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("Torino", "Turin, Piemonte, Italy"),
        ("milano", "Milan, Lombardia, Italy"),
        ("FORLI'", "Forlì, Emilia-Romagna, Italy"),
        ("Bozen", "Bolzano, Trentino-Alto Adige, Italy"),
        ("Moncenisio", "Moncenisio, Piemonte, Italy"),
        ("Magliano Al", "Magliano Alpi, Piemonte, Italy"),
        ("Samone (Trentino Alto Adige)", "Samone, Trentino-Alto Adige, Italy"),
        ("Peschiera Borromeo", "Peschiera Borromeo, Lombardia, Italy"),
        ("porto mantovano", "Porto Mantovano, Lombardia, Italy"),
        ("Pontecagnano Faiano", "Pontecagnano Faiano, Campania, Italy"),
        ("München", "Munich, Germany"),
        ("Valencia", "Valencia, Spain"),
        ("London, Canada", "London, Canada"),
    ],
)
def test_search(text, label):
    assert search_towns(text)[0].label == label


@pytest.mark.parametrize("text", ["", "|", ".*", "zzzzqq"])
def test_search_finds_nothing(text):
    assert search_towns(text) == similar_towns(text) == []


@pytest.mark.parametrize(
    ("text", "name"),
    [("Albeorbello", "Alberobello"), ("Cesenatco", "Cesenatico"), ("Calatafimi-Segesta", "Calatafimi")],
)
def test_a_name_that_is_not_found_has_near_matches(text, name):
    assert search_towns(text) == []
    assert name in [town.site.name for town in similar_towns(text, 3)]


def test_distance_from_london_to_paris():
    assert distance_km(Site(51.507, -0.128, "UTC", "GB"), 48.857, 2.352) == pytest.approx(344, abs=2)
