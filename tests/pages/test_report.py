from tests.studies import metered_study, metrics, open_app


def test_without_bills_a_saved_study_can_still_be_opened():
    app = open_app("report")
    assert "no bills yet" in app.info[0].value
    assert len(app.file_uploader) == 1


def test_it_offers_every_file_even_when_there_is_no_year_to_count_money_on():
    app = open_app("report", metered_study())
    assert metrics(app)["Shared energy in 1 month"] == "62 kWh"
    assert "Money is left out" in app.warning[-1].value
    assert len(app.download_button) == 5
