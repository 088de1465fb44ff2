from streamlit.testing.v1 import AppTest

from lpcore.solar.plant import Plant
from pages.common.state import Session
from tests.studies import labelled, open_app, run


def page():
    import streamlit as st

    from lpcore.readers.grids import read_grids
    from lpcore.readers.mapping import Item, MappingQuestion, answered
    from pages.common.file_input import file_input

    def read(sources, columns=None):
        """The headings that are use, by file."""
        used = {}
        for source in sources:
            [grid] = read_grids(source)
            items = [Item(name, at, "use", ("use", "ignore"), False) for at, name in enumerate(grid.row(0))]
            items = answered(items, columns)
            if not all(item.sure for item in items):
                raise MappingQuestion("Which?", grid.row(0), grid.take(slice(1, None)), items)
            used[source.name] = [item.key for item in items if item.role == "use"]
        return used

    st.session_state["read"] = file_input("test", "Files", None, read, several=True, columns=True)


def press(app, label):
    next(button for button in app.button if button.label == label).click().run()
    assert not app.exception


def test_one_answer_serves_a_layout_and_outlives_the_uploader():
    app = AppTest.from_function(page, default_timeout=60).run()
    files = {"a.csv": b"load,temp\n1,20", "b.csv": b"load,temp\n2,21", "c.csv": b"x,y\n3,4"}
    app.file_uploader[0].set_value([(name, content, "text/csv") for name, content in files.items()]).run()
    assert app.dataframe[0].value.to_dict("list") == {"A: load": ["1"], "B: temp": ["20"]}
    app.selectbox[1].set_value("ignore")
    press(app, "Read it this way")
    app.session_state["generation"] = 1  # Every widget starts afresh, as after a reload.
    app.run()
    assert not app.file_uploader[0].value
    assert list(app.dataframe[0].value) == ["A: x", "B: y"]
    press(app, "Read it this way")
    assert app.session_state["read"] == {"a.csv": ["load"], "b.csv": ["load"], "c.csv": ["x", "y"]}
    press(app, "Change how the columns are read")
    assert [menu.value for menu in app.selectbox] == ["use", "ignore"]
    press(app, "Discard these files")
    assert (app.session_state["read"], len(app.selectbox)) == (None, 0)


def test_a_price_files_question_is_answered_on_the_money_page(bills, turin):
    app = open_app("money", Session(bills, turin, (Plant(10.0),), method="slp"))
    lines = ["time,price", *(f"2025-06-01T{hour:02}:00+02:00,0.12" for hour in range(24))]
    uploader = labelled(app.file_uploader, "Your own market prices")
    run(uploader.set_value([("prices.csv", "\n".join(lines).encode(), "text/csv")]))
    run(next(radio for radio in app.radio if "per kWh" in radio.label).set_value("kwh"))
    assert {round(price) for price in app.session_state["kept"]["plan"][0].prices.series.eur_per_mwh} == {120}


def test_the_money_page_shows_the_unit_taken_for_bare_prices(bills, turin):
    app = open_app("money", Session(bills, turin, (Plant(10.0),), method="slp"))
    lines = ["month,price", *(f"2025-{month:02},{12 + month % 2}" for month in range(1, 13))]
    uploader = labelled(app.file_uploader, "Your own market prices")
    run(uploader.set_value([("prices.csv", "\n".join(lines).encode(), "text/csv")]))
    assert any("a mean of 12.5 €/MWh" in text.value.replace("\\", "") for text in app.markdown)
