import pytest

from benchmarks.cat import CAT
from solver import load_scenario
from tests.support import ADVICE

HOPELESS = load_scenario(ADVICE / "hopeless.toml").with_values({"runs": 100, "budget": 900_000})


@pytest.mark.slow
def test_a_hopeless_plan_is_not_the_headline_and_nothing_is_green(user, window):
    user.open(HOPELESS)
    user.go_live()
    user.until(lambda: window.inputs.verdict.property("role") == "bad")
    assert window.banner.answer.text().startswith("Do not release on these figures. Most to blame")
    assert "can be restored" not in window.inputs.verdict.text()
    tab, remedies = window.decision, window.document.results.recommendation.remedies
    assert tab.remedies.rowCount() == sum(len(each.values) for each in remedies)
    window.resize(1024, 600)
    user.qtbot.wait(50)
    assert not tab.remedies.horizontalScrollBar().isVisible()
    assert tab.remedies.y() < tab.second.y()
    assert "not advised" in tab.second.text()
    user.type("species.peak_births", "1")
    user.settle()
    assert window.banner.answer.text().startswith("For 900,000, release")
    assert not tab.remedies.isVisible()
    assert not tab.second.isVisible()
    user.until(lambda: window.inputs.verdict.property("role") == "good")


@pytest.mark.parametrize("values", [{"adults": 120}, {"peak_births": 0.1}])
def test_a_run_that_finds_nothing_is_an_answer_and_no_dialog(user, window, values):
    user.open(CAT.with_values({"runs": 100, "adults": 20, "years": 15}))
    user.run("block")
    window.document.edit(HOPELESS.with_values(values), "everything")
    user.run("block")
    assert window.banner.answer.text().startswith("Do not release on these figures.")
    assert not user.told
