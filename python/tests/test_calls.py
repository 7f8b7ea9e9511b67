import pickle
import re
import shutil
import warnings

import numpy as np
import pytest

import homsense

TRUTH = [1.5, -2, 0.5]


def test_solve_returns_the_planted_matching_from_zero(shuffled):
    design, values, rows = shuffled
    fit = homsense.solve(design, values)
    assert (fit.verdict, fit.status) == ("reliable", "optimal")
    assert fit.coefficients == pytest.approx(TRUTH, abs=1e-4)
    assert fit.matches.dtype == np.int64 and (rows[fit.matches[:, 1]] == fit.matches[:, 0]).all()
    assert fit.fitted + fit.residuals == pytest.approx(values[fit.matches[:, 1]])
    assert repr(fit).startswith("Reliable")


def test_every_kind_of_input_gives_the_same(shuffled, tmp_path):
    pandas = pytest.importorskip("pandas")
    design, values, _ = shuffled
    np.savetxt(tmp_path / "design.csv", design, delimiter=",")
    frame = pandas.DataFrame(design, columns=["a,1", 'b"', "温度"])
    want = homsense.solve(design, values).coefficients
    for given in (design.tolist(), np.asfortranarray(design), design.astype(">f8"), pandas.DataFrame(design), tmp_path / "design.csv"):
        assert homsense.solve(given, pandas.Series(values)).coefficients == pytest.approx(want, rel=1e-12)
    fit = homsense.solve(frame.assign(note="text"), {"y": values}, columns=["温度", 0, 'b"'])
    assert fit.names == ["温度", "a,1", 'b"'] and fit.coefficients == pytest.approx(want[[2, 0, 1]])
    both = frame.assign(y=values)
    assert homsense.solve(both, both, value="y").coefficients == pytest.approx(want)


def test_missing_values_are_skipped_with_a_python_warning(shuffled):
    design, values, rows = shuffled
    for holed in ([None, *values[1:]], np.ma.masked_array(values, np.arange(60) == 0)):
        with pytest.warns(homsense.HomsenseWarning, match="values") as caught:
            fit = homsense.solve(design, holed)
        assert caught[0].message.code == "skipped_rows" and caught[0].filename == __file__
        assert len(fit.matches) == 59 and (rows[fit.matches[:, 1]] == fit.matches[:, 0]).all()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"design": [[1, 2], [3]]}, "design: is not an array"),
        ({"design": None}, "design: must be a vector"),
        ({"values": [1j] * 60}, "values: is not an array of real"),
        ({"values": []}, "values: is empty"),
        ({"values": [1, 2]}, "values: too few values"),
        ({"values": "absent.csv"}, "absent.csv"),
        ({"time_limit": -1}, "`time_limit`"),
        ({"intercept": "no"}, "`intercept` must be true or false"),
        ({"gap": 2}, "`gap`"),
        ({"columns": [-1]}, "columns: a column is"),
        ({"matches": 3}, "matches: must be a path"),
        ({"listen": "127.0.0.1:0"}, "need files"),
    ],
)
def test_bad_input_names_the_argument(shuffled, change, message):
    with pytest.raises(homsense.InputError, match=re.escape(message)):
        homsense.solve(**{"design": shuffled[0], "values": shuffled[1], **change})


def test_calibrate_applies_to_more_values(examples):
    peaks = np.loadtxt(examples / "peaks.csv", skiprows=1)
    lines = np.loadtxt(examples / "atlas.csv", skiprows=1)
    fit = homsense.calibrate(peaks, lines, range=(4000, 8000))
    assert fit.verdict == "reliable"
    assert fit.apply(peaks[fit.matches[:, 0]]) == pytest.approx(lines[fit.matches[:, 1]], abs=fit.within)
    assert fit.apply([[500.0]]) == pytest.approx(np.polynomial.polynomial.polyval(np.array([[500.0]]), fit.coefficients))


@pytest.mark.parametrize("transform", [None, "projective", "polynomial", "spline"])
def test_align_moves_more_points(transform):
    rng = np.random.default_rng(2)
    model = rng.random((80, 2))

    def move(points):
        return points @ [[0, 1], [-1, 0]] + [10, 20]

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        fit = homsense.align(model, rng.permutation(move(model) + 1e-4 * rng.normal(size=(80, 2))), transform=transform)
    others = rng.random((5, 2))
    assert fit.apply(others) == pytest.approx(move(others), abs=1e-3)
    assert fit.apply(model) == pytest.approx(fit.moved)
    with pytest.raises(homsense.InputError, match="points"):
        fit.apply(np.zeros((4, 3)))


def test_link_takes_text_and_gaps_from_a_data_frame(examples):
    table = pytest.importorskip("pandas").read_csv(examples / "records.csv")
    table.loc[2, "region"] = None
    with pytest.warns(homsense.HomsenseWarning):
        fit = homsense.link(table, "income", columns=["age", "hours", "region"], rate=0.3)
    assert fit.coefficients[1:3] == pytest.approx([0.4, 0.8], abs=0.05)
    assert fit.rows[:3].tolist() == [0, 1, 3] and fit.probabilities.shape == fit.rows.shape and fit.by_rate[0].rate == 0


def test_check_and_several_responses(examples):
    assert homsense.check(unknowns=3, rows=100, values=5, responses=2).all_points == "not_unique"
    assert homsense.check(design=[[1], [-1], [2], [-2]]).witness.values.shape == (4,)
    fit = homsense.solve(examples / "design.csv", examples / "responses.csv", responses="all")
    assert [response.name for response in fit.responses] == ["heat", "mass", "tilt"]


def test_the_report_is_of_its_own_result_whenever_it_is_asked_for(shuffled, tmp_path):
    design, values, _ = shuffled
    first = homsense.solve(design, values, matches=tmp_path / "pairs.csv")
    (tmp_path / "pairs.csv").unlink()
    second = homsense.solve(design, 1000 * values)
    values[:] = 0
    assert "1500.0" in second.report() or "1499.99" in second.report()
    assert "<svg" in first.report() and f"{first.coefficients[0]:.10g}" in first._repr_html_()
    assert not (tmp_path / "pairs.csv").exists()
    assert pickle.loads(pickle.dumps(first)).coefficients == pytest.approx(first.coefficients)


def test_the_examples_in_the_manual_run(checkout, examples, tmp_path, monkeypatch):
    shutil.copytree(examples, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    pytest.importorskip("pandas")
    pages = [checkout / "README.md", *sorted(checkout.glob("docs/*.md"))]
    scripts = ["\n".join(re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL)) for page in pages]
    assert sum(map(bool, scripts)) >= 2
    for script in scripts:
        exec(script, {})


def test_a_data_frame_is_moved_by_its_columns_names(examples):
    frame = pytest.importorskip("pandas").read_csv(examples / "left.csv")
    fit = homsense.align(frame, examples / "right.csv")
    assert fit.apply(frame.assign(note="text")[["note", "y", "x"]]) == pytest.approx(fit.moved)
