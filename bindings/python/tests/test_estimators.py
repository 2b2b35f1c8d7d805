"""The scikit-learn transformers."""
import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import Ridge
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_checks

import falc
from conftest import error, holed, planted


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("estimator", [falc.RobustPCA(), falc.Imputer()], ids=repr)
def test_the_estimator_checks_pass(estimator):
    estimator_checks.check_estimator(estimator)
    for name in ("dataframe_column_names_consistency", "transformer_get_feature_names_out_pandas", "set_output_transform_pandas"):
        getattr(estimator_checks, f"check_{name}")(type(estimator).__name__, estimator)


@pytest.mark.parametrize("units", [None, np.geomspace(1, 1e4, 40)])
def test_new_rows_lose_their_outliers_and_gaps(random, units):
    data, low, _ = planted(random, 130, 40, outliers=0.02)
    scales = 1 if units is None else units
    model = pickle.loads(pickle.dumps(falc.RobustPCA(scale_columns=units is not None).fit(data[:100] * scales)))
    new = holed(random, data[100:] * scales, 0.1)
    coefficients = model.transform(new)
    assert error(model.inverse_transform(coefficients) / scales, low[100:]) < 1e-3
    assert np.array_equal(model.transform(new[7:8]), coefficients[7:8])


def test_new_rows_are_filled_as_well_as_by_the_true_covariance(random):
    mixing = random.standard_normal((3, 10))
    covariance = mixing.T @ mixing + 0.04 * np.eye(10)
    full = random.multivariate_normal(np.zeros(10), covariance, 700)
    gaps = holed(random, full, 0.15)
    best = gaps[500:].copy()
    for row in best:
        lost = np.isnan(row)
        row[lost] = covariance[lost][:, ~lost] @ np.linalg.solve(covariance[~lost][:, ~lost], row[~lost])
    units = np.geomspace(1, 1e5, 10)
    model = falc.Imputer().fit(gaps[:500] * units)
    filled = model.transform(gaps[500:] * units)
    assert error(filled / units, full[500:]) < 1.1 * error(best, full[500:])
    assert np.array_equal(model.transform(gaps[600:601] * units), filled[100:101])


def test_an_empty_column_is_zero_and_bounds_hold():
    frame = pd.DataFrame({"a": np.arange(20.0), "b": 2 * np.arange(20.0), "none": np.nan})
    with pytest.warns(falc.FalcWarning, match="'none'"):
        model = falc.Imputer(bounds={"b": (0, 50)}).fit(frame)
    new = pd.DataFrame({"a": [21.0, 30], "b": np.nan, "none": np.nan})
    assert model.transform(new) == pytest.approx(np.array([[21, 42, 0], [30, 50, 0]]), abs=0.1)


@pytest.mark.filterwarnings("ignore::falc.FalcWarning")
def test_a_pipeline_predicts_and_keeps_names(random):
    data, low, _ = planted(random, 150, 20, outliers=0.02)
    frame = pd.DataFrame(holed(random, data, 0.05)).add_prefix("x")
    pipeline = make_pipeline(falc.Imputer(), falc.RobustPCA(), Ridge(1e-6)).set_output(transform="pandas").fit(frame[:120], low[:120, 0])
    assert pipeline.score(frame[120:], low[120:, 0]) > 0.95
    assert list(pipeline[0].get_feature_names_out()) == list(frame.columns) and pipeline[-1].feature_names_in_[0] == "robustpca0"
