import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from capsize_atlas.report.charts.figures import save_figure, styled

pytestmark = pytest.mark.slow


class Unsteady(ConstrainedLayoutEngine):
    """Differs in the last bits, as the real solver does from one process to another."""

    def __init__(self, error):
        super().__init__()
        self.error = error

    def execute(self, figure):
        super().execute(figure)
        for axes in figure.axes:
            axes.set_position(np.array(axes.get_position(original=True).bounds) + self.error)
            axes.set_in_layout(True)


@styled()
def chart(error=0.0):
    figure = Figure(layout=Unsteady(error))
    top, bottom = figure.subplots(2, sharex=True, height_ratios=[1, 3])
    top.semilogy([0, 1, 2], [1e-6, 1e-4, 1], label="rate")
    figure.colorbar(bottom.pcolormesh(np.arange(6).reshape(2, 3)))
    figure.legend(loc="outside lower center")
    return figure


@pytest.mark.parametrize("name", ["chart.svg", "chart.png"])
def test_a_chart_has_the_same_bytes_whatever_the_solvers_last_bits(tmp_path, name):
    saved = set()
    for error in (0.0, 3e-15, -3e-15):
        save_figure(chart(error), tmp_path / name, notional=True)
        saved.add((tmp_path / name).read_bytes())
    assert len(saved) == 1


def test_a_users_matplotlib_settings_neither_change_a_chart_nor_are_changed(tmp_path):
    save_figure(chart(), tmp_path / "plain.svg")
    with matplotlib.rc_context({"font.size": 30, "axes.linewidth": 4}):
        save_figure(chart(), tmp_path / "theirs.svg")
        assert matplotlib.rcParams["font.size"] == 30
    assert (tmp_path / "theirs.svg").read_bytes() == (tmp_path / "plain.svg").read_bytes()
    assert "10⁻⁶" in (tmp_path / "plain.svg").read_text("utf-8")
