"""The tasks against planted answers, and the manual's examples."""
import pickle
import re

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import falc
from conftest import ROOT, error, holed, planted


def test_impute_fills_a_frame(random):
    full = planted(random, 200, 6, outliers=0)[0] * [1, 10, 100, 1, 1, 1]
    frame = pd.DataFrame(holed(random, full, 0.05), columns=list("abcdef"))
    result = falc.impute(frame)
    assert error(result.completed, full) < 0.02 and result.completed.columns.equals(frame.columns)
    assert result.column_errors["gaps"].equals(frame.isna().sum().rename("gaps").astype(int))
    fills = falc.impute(frame, bounds={"c": (None, -1)}).completed[frame.isna()]
    assert fills["c"].max() == -1 and fills["b"].max() > 0


def test_a_series_stays_one(random):
    full = np.sin(np.arange(480) * 2 * np.pi / 24)
    series = pd.Series(holed(random, full, 0.05), pd.date_range("2024-01-01", periods=480, freq="D"), name="load")
    filled = falc.impute(series).completed
    assert filled.name == "load" and filled.index.equals(series.index) and error(filled, full) < 0.02
    assert falc.impute(series.to_numpy()).completed.shape == (480,)


def test_anomalies_are_listed_by_label(random):
    data = planted(random, 200, 8, outliers=0)[0] + 0.01 * random.standard_normal((200, 8))
    data[50, 3] += 2
    first = falc.anomalies(data).anomalies[0]
    assert (first["row"], first["column"]) == (50, 3) and first["value"] - first["expected"] == pytest.approx(2, abs=0.1)
    found = falc.anomalies(pd.DataFrame(data, np.arange(200) + 1000, list("abcdefgh")))
    assert tuple(found.anomalies.loc[0, ["row", "column"]]) == (1050, "d") and found.row_scores.idxmax() == 1050


def test_recommend_from_lines_or_a_matrix(random):
    tastes = np.clip(3 + planted(random, 80, 40, outliers=0)[0] / 2, 1, 5)
    seen = random.random(tastes.shape) < 0.5
    users, items = np.nonzero(seen)
    lines = pd.DataFrame({"user": users + 100, "item": [f"i{item}" for item in items], "stars": tastes[seen], "time": 0})
    with pytest.raises(ValueError, match="cells="):
        falc.recommend(lines)
    result = pickle.loads(pickle.dumps(falc.recommend(lines[lines.user < 170], cells=("user", "item", "stars"), top=3)))
    names = [f"i{item}" for item in range(40)]
    assert error(result.predict(np.arange(100, 170)[:, None], names), tastes[:70]) < 0.05
    assert result.recommendations.merge(lines).empty and len(result.recommendations) == 210
    assert result.top(3).equals(result.recommendations)
    with pytest.warns(falc.FalcWarning, match="not in the data"):
        assert result.predict(999, "i0") == pytest.approx(tastes[:70, 0].mean(), abs=0.1)
    newcomers = falc.recommend(lines[lines.user >= 170].iloc[:, :3], model=result)
    assert error(newcomers.predict(np.arange(170, 180)[:, None], names), tastes[70:]) < 0.05
    for matrix in (np.where(seen, tastes, np.nan), tastes * seen, scipy.sparse.csr_matrix(tastes * seen)):
        assert error(falc.recommend(matrix).predict(np.arange(80)[:, None], np.arange(40)), tastes) < 0.05


@pytest.mark.parametrize("channels, dtype", [((), "u1"), ((3,), "f8")])
def test_background_marks_a_moving_square(random, channels, dtype):
    scene = random.uniform(50, 100, (24, 32, *channels))
    frames = scene + random.standard_normal((30, *scene.shape))
    moving = np.zeros((30, 24, 32), bool)
    for k in range(24):
        moving[k, 4:12, k:k + 6] = True
    frames[moving] = 220
    result = falc.background(frames.astype(dtype))
    assert (result.mask != moving).mean() < 0.02 and error(result.background[9], scene) < 0.03
    assert result.activity == pytest.approx(result.mask.mean(axis=(1, 2)))


@pytest.mark.filterwarnings("ignore::falc.FalcWarning")
def test_the_manual_runs(monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    for page in ("README.md", "docs/python.md"):
        for block in re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"), re.M | re.S):
            exec(block, names)
    assert names["result"].status == "optimal" and not names["filled"].completed.isna().any(axis=None)
