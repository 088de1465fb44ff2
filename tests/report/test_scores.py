from lpcore.community.readings import Readings
from lpcore.demand.model import METHOD_TITLES
from lpcore.report import scores
from lpcore.training.scoring import score_study
from tests.studies import metered_study


def test_the_published_case_has_every_method_and_the_reference():
    case = scores.case_scores("London homes", 37, "three bands")
    assert {*METHOD_TITLES.values(), "Even spread"} <= set(case.index)
    assert case.loc[scores.PUBLISHED_TITLE, ["nmae", "nrmse", "mrae"]].tolist() == [20.04, 26.17, 8.31]
    assert scores.PUBLISHED_TITLE not in scores.case_scores("London homes", 10, "three bands").index


def test_the_closest_case_follows_the_kind_size_and_bills():
    assert scores.closest_case(True, 500, 3) == ("London homes", 37, "three bands")
    assert scores.closest_case(True, 2, 1) == ("London homes", 3, "one total")
    assert scores.closest_case(False, 9, 3) == ("UK buildings", 10, "three bands")


def test_every_measure_is_explained():
    study = metered_study()
    assert set(scores.MEASURES) == set(score_study(study, study.readings).scores)
    assert [scores.score_text("bias", 1.26), scores.score_text("mrae", float("nan"))] == ["+1.3%", "–"]


def test_a_long_list_of_meters_without_bills_says_how_many_it_leaves_out():
    study = metered_study()
    kwh = study.readings.kwh
    readings = Readings(kwh.assign(**{f"Other {number}": kwh["A"] for number in range(23)}))
    assert score_study(study, readings).notes[-1].endswith(" and 3 more.")


def test_the_range_test_is_shown_for_its_case_whichever_row_holds_it(monkeypatch):
    stored = scores.stored_scores()
    row = stored.eval("dataset == 'London homes' and members == 10 and bills == 'one total' and weather == 'actual'")
    monkeypatch.setattr(scores, "stored_scores", lambda: stored.assign(range_holds=row.map({True: 78.9})))
    assert "79 times in 100" in scores.range_remark(scores.case_scores("London homes", 10, "one total"))
    assert "not tested" in scores.range_remark(scores.case_scores("London homes", 3, "one total"))
    held = scores.overview_table("stacking")["Yearly range held (%)"]
    assert held.dropna().to_dict() == {"10 London homes, one total": 78.9}
