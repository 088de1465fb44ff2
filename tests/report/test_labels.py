from lpcore.report.labels import short_names


def test_long_names_are_cut_but_never_to_the_same_text():
    alike = ["Comune, scuola media, via Roma", "Comune, scuola materna, via Roma"]
    assert short_names(["Bar", "Condominio Aurora scala A", *alike], 15) == ["Bar", "Condomi…scala A", *alike]
