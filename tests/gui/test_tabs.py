import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QApplication, QFileDialog

from restoration_gui.self_test import pixels_of
from solver import Verdict, examples, plan, read_release, write_release
from solver.views.chart import colour_of
from tests.support import scenario

LYNX = examples()["lynx"].with_values({"runs": 100})


def test_playback_succeeds_and_fails_when_scaled_down(user, window):
    user.open(scenario())
    user.run("block")
    tab = user.show(window.playback)
    user.until(lambda: tab.playback)
    assert "is restored" in tab.outcome.text()
    user.click(tab.play)
    user.until(lambda: tab.time.value() > 2)
    tab.share.setValue(99)
    user.until(lambda: tab.playback.verdict == Verdict.EXTINCT)
    tab.time.setValue(tab.time.maximum())
    assert tab.profile.chart.series[0].y.max() < 0.08
    assert pixels_of(tab.population.plot.grab().toImage(), colour_of(2)) > 200


@pytest.mark.slow
def test_check_my_plan_typed_and_imported(user, window, tmp_path):
    user.open(LYNX)
    tab = user.show(window.check)
    user.click(tab.check)
    assert "at least one release" in tab.verdict.text()
    user.write_plan((0, 0, 15, 20))
    assert tab.verdict.text() == "Row 1: Males needs a value."
    user.write_plan((0, 0, 15, 20, 20))
    user.click(tab.check)
    user.finish()
    assert "short of the 90% wanted" in tab.verdict.text()
    for words in ("For a 90% chance it needs", "km a year", "95% interval", "leaves out bad years"):
        assert words in tab.details.text()
    user.path = tmp_path / "release.csv"
    write_release(user.path, plan(LYNX, "block").release, LYNX)
    user.click(tab.load)
    user.finish()
    assert 0.4 < tab.result.chance.value < 0.75
    assert "release.csv, " in tab.details.text()
    user.type("species.peak_births", "1.1")
    assert tab.verdict.text().startswith("Out of date")


def test_a_pasted_table_is_checked_beside_what_was_read(user, window):
    user.open(LYNX)
    tab = user.show(window.check)
    user.write_plan((0, 0, 0, 3, 3))
    QApplication.clipboard().setText("From\tTo (m)\tFemales\tMales\r\n0\t5,000\t40\t41\r\n")
    user.click(tab.paste)
    user.finish()
    assert "1 row: 40 females and 41 males, from 0 to 5 km" in tab.details.text()
    assert tab.result.restored
    assert [tab.editor.item(0, at).text() for at in range(5)] == ["0", "0", "5", "40", "41"]


def test_a_release_in_the_papers_units_is_three_numbers(user, window):
    user.open(scenario())
    tab = user.show(window.check)
    for field, text in zip(tab.form.fields.values(), ("2", "2", "3"), strict=True):
        user.type(field, text)
    user.click(tab.check)
    user.finish()
    assert tab.verdict.text() == "This release dies out."


def test_a_table_can_be_exported_with_semicolons(user, window, tmp_path, monkeypatch):
    user.open(LYNX.with_values({"simulate": False}))
    user.run("block")
    chosen = (str(tmp_path / "t.csv"), "CSV with semicolons (*.csv)")
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: chosen)
    window.exports.table.trigger()
    assert (tmp_path / "t.csv").read_text().startswith("from_km;to_km;females;males\n0,0;")


@pytest.mark.slow
def test_what_if_joins_the_results(user, window):
    user.open(scenario(0.5, 0.05, 0.05, 1, 1))
    user.run("block")
    tab = user.show(window.what_if)
    user.click(tab.start)
    user.finish()
    assert len(tab.tornado.chart.rows) == 5
    assert pixels_of(tab.tornado.plot.grab().toImage(), colour_of(0)) > 500
    assert window.document.results.plan("block")
    assert user.run("best").sensitivity


@pytest.mark.slow
def test_pinned_scenarios_are_compared_exported_and_remembered(user, window, tmp_path):
    for births in (1.2, 1.5):
        spread = {"highest_density": 4 * LYNX.animal.ceiling_density}  # one spot is not drawn
        user.open(LYNX.with_values({"peak_births": births, "name": "=cmd()", **spread}))
        user.run("block")
        window.pin.trigger()
    tab = user.show(window.compare)
    cells = [tab.differences.item(0, at).text() for at in range(3)]
    assert cells == ["Young raised per female", "1.2 per year", "1.5 per year"]
    assert [len(chart.series) for chart in tab.charts] == [6, 2]
    user.path = tmp_path / "pins.csv"
    user.click(tab.save)
    assert "Young raised per female 1.5 per year" in user.path.read_text("utf-8-sig")
    assert "\n1. =cmd()," in user.path.read_text("utf-8-sig")
    tab.table.selectRow(0)
    user.click(tab.remove)
    assert [each.scenario.species.peak_births for each in user.launch().compare.pins.all] == [1.5]


def test_a_sweep_is_drawn_exported_and_clicked(user, window, tmp_path):
    user.open(scenario())
    tab = user.show(window.explore)
    user.type(tab.controls.first.low, "0.95")
    user.click(tab.start)
    assert "reversed" in user.told.pop()
    user.type(tab.controls.first.low, "0.1")
    tab.controls.first.points.setValue(9)
    user.click(tab.start)
    user.finish()
    user.qtbot.wait(600)
    line, impossible = tab.charts[0].series
    assert impossible.label == "Cannot be restored"
    assert sorted(impossible.x) == [0.1, 0.2, 0.8, 0.9]
    user.path = tmp_path / "sweep.csv"
    user.click(tab.save_rows)
    assert user.path.read_text().count("impossible") == 4
    user.path = tmp_path / "sweep.png"
    user.click(tab.save_picture)
    assert user.path.stat().st_size > 5000

    plot = tab.views[0].plot
    place = plot.mapFromScene(plot.getViewBox().mapViewToScene(QPointF(0.4, np.log10(line.y[3]))))
    user.qtbot.mouseClick(plot.viewport(), Qt.MouseButton.LeftButton, pos=place)
    assert window.document.scenario.model.sex_ratio == 0.4


def test_stop_keeps_the_points_of_a_heat_map(user, window):
    user.open(scenario(0.5, 0.02, 0.02, 1, 1))
    tab = user.show(window.explore)
    user.pick(tab.controls.second.key, "mortality")
    user.pick(tab.controls.style_, "heat")
    tab.controls.second.points.setValue(1000)
    user.click(tab.start)
    user.until(lambda: np.isfinite(tab.charts[0].heat_map.values).sum() > 3)
    window.running.stop.trigger()
    user.finish()
    assert 3 < np.isfinite(tab.charts[0].heat_map.values).sum() < 20_000


@pytest.mark.parametrize(("choice", "panels"), [("stationary-solutions", 3), ("phase", 2)])
def test_a_preset_and_the_phase_portrait(user, window, choice, panels):
    user.open(scenario())
    tab = user.show(window.explore)
    user.pick(tab.choice, choice)
    user.click(tab.start)
    user.finish()
    user.qtbot.wait(600)
    assert len(tab.views) == panels
    assert all(pixels_of(view.plot.grab().toImage(), colour_of(0)) > 50 for view in tab.views)


def test_explore_shows_each_choice_only_its_own_plots(user, window):
    user.open(scenario())
    tab = user.show(window.explore)
    user.pick(tab.choice, "phase")
    user.click(tab.start)
    user.finish()
    user.pick(tab.choice, "stationary-solutions")
    assert (tab.charts, tab.save_picture.isEnabled()) == ([], False)
    user.pick(tab.choice, "phase")
    assert len(tab.charts) == 2
    user.type("model.sex_ratio", "0.45")
    user.until(lambda: tab.caption.text().startswith("Out of date"))
    user.open(LYNX)
    assert not tab.charts


def test_every_shape_is_exported_under_its_methods_name(user, window, tmp_path):
    user.open(scenario(cooling=0.99))
    results, user.path = user.run(), tmp_path / "wolf.csv"
    user.click(user.show(window.paper).export)
    assert {"block", "best", "anneal"} < {plan.method for plan in results.plans}
    for each in results.plans:
        read = read_release(tmp_path / f"wolf-{each.method}.csv", results.scenario)
        assert read.densities == pytest.approx(each.release.densities)
    (tmp_path / "wolf-best.csv").write_text("mine")
    user.answers = ["Cancel"]
    user.click(window.paper.export)
    assert "wolf-best.csv" in user.told[-1]
    assert (tmp_path / "wolf-best.csv").read_text() == "mine"


def test_the_bare_minimums_are_explored_only_when_asked_for(user, window):
    controls = user.show(window.explore).controls
    assert not controls.methods["block"].isVisible()
    assert controls.sweep().methods == ("chance",)
    controls.minimums.setChecked(True)
    assert controls.sweep().methods == ("block", "chance")
