import io
import re
import zipfile
from dataclasses import replace
from html import unescape

import pytest

from lpcore.community.entered import Typical, with_typical
from lpcore.planning.plan import Costs, Plan, Prices
from lpcore.report.handout import Handout
from lpcore.report.html_report import html_report
from lpcore.report.member_pages import member_files, member_pages
from lpcore.sharing.keys import EQUAL
from lpcore.solar.plant import Plant
from tests.planning.handmade import NO_FEES, results_of
from tests.studies import EDGES, FULL_PLAN, HOSTILE, flat_bills, full_study

PLAN = Plan(scheme="flat", costs=Costs(1000), prices=Prices(50, flat_eur_per_kwh=0.1), rules=NO_FEES)


def pages(handout):
    """The words of each page, by its heading."""
    sections = re.findall("<section.*?</section>", member_pages(handout), re.DOTALL)
    texts = [unescape(re.sub("(<[^>]+>)+", "|", section)).replace("\u00a0", "") for section in sections]
    return {text.split("|")[1]: text for text in texts}


def of(kw, plants, plan=None, **settings):
    return pages(Handout(results_of(kw, plants, **settings).study, plan))


def test_a_member_s_figures_worked_out_by_hand():
    """The home shares 2 kWh in each of 1,460 hours, worth 292 EUR, and members get half."""
    home = of({"home": 2, "shop": 4}, (Plant(10),), PLAN)["home"]
    assert "|You use|17520 kWh|a year|You share about|2920 kWh|17% of your use|You gain about|€146|" in home
    assert home.count("|10:00–14:00") == 8
    assert "shop" not in home.lower()


def test_no_hours_are_suggested_when_everything_is_used_already():
    home = of({"home": 2, "shop": 9}, (Plant(10),))["home"]
    assert "seldom to spare" in home
    assert "gain" not in home


def test_under_fixed_keys_the_hours_are_those_of_one_s_own_allotment():
    """Each is allotted 5 kW. Pooled, they would have 1 kW to spare between them."""
    found = of({"home": 2, "shop": 7}, (Plant(10),), keys=EQUAL)
    assert ["10:00–14:00" in found[name] for name in ("home", "shop")] == [True, False]


def test_a_host_has_the_hours_of_their_own_plant_and_an_owner_is_told_of_the_cost():
    found = of({"home": 2, "shop": 20}, (Plant(10, member="home", owner="member"),), PLAN)
    assert ["10:00–14:00" in found[name] for name in ("home", "shop")] == [True, False]
    assert ["You pay towards" in found[name] for name in ("home", "shop")] == [True, False]
    assert "covers another 2920 kWh" in found["home"]


def test_an_added_member_is_marked_and_a_what_if_is_nobody():
    study = full_study()
    found = pages(Handout(study, FULL_PLAN))
    added = [member.name for member in study.added_members]
    assert list(found) == [*study.bills.members.index, *added]
    assert [name for name, text in found.items() if "Your use is assumed" in text] == added


@pytest.mark.parametrize("edge", ["all zeros", "no plant", "polar night", "one member for one month"])
def test_an_odd_study_still_has_pages(edge):
    for text in pages(Handout(EDGES[edge])).values():
        assert not re.search(r"\bnan\b", text)
        assert "|You use|" in text


def test_a_study_of_assumed_members_alone_marks_them_in_every_document():
    study = replace(EDGES["one member for one month"], bills=with_typical(None, [Typical("home", 2)]))
    handout = Handout(study, Plan())
    assert ["Your use is assumed" in text for text in pages(handout).values()] == [True, True]
    meeting, _, appendix = html_report(handout).partition('id="appendix"')
    assert "2 members are assumed" in meeting
    assert appendix.count("<td>yes</td>") == 2
    assert "of billed energy" not in appendix


def test_any_name_gives_a_safe_file_of_its_own():
    names = [*HOSTILE, "../a", "a", "A"]
    handout = Handout(replace(EDGES["one member for one month"], bills=flat_bills(names, 1)))
    with zipfile.ZipFile(io.BytesIO(member_files(handout))) as archive:
        files = {name.lower() for name in archive.namelist()}
    assert len(files) == len(names)
    assert all(re.fullmatch(r"\d{3}-[\w-]*\.html", file) for file in files)
    assert set(pages(handout)) == set(names)
