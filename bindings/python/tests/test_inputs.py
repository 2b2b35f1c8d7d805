"""The forms that data comes in, what is borrowed, and the errors and warnings."""
import gc
import tracemalloc
import warnings

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import falc
from conftest import error, holed, planted

SPIKED = np.ones((5, 10))
SPIKED[1, 2] = 9


def misaligned(data):
    array = np.ndarray(data.shape, float, bytearray(data.nbytes + 1), offset=1, order="F")
    array[:] = data
    return array


def frozen(data):
    return np.frombuffer(data.tobytes()).reshape(data.shape)


@pytest.mark.parametrize("form", [
    np.asfortranarray, misaligned, frozen, np.ndarray.tolist, pd.DataFrame, scipy.sparse.csr_matrix, scipy.sparse.dok_matrix,
    lambda data: np.repeat(data, 2, 1)[:, ::2], lambda data: data[::-1].copy()[::-1],
    lambda data: np.ma.array(data + 50 * np.eye(5, 10, 9), mask=np.eye(5, 10, 9)),
    lambda data: pd.DataFrame(data).astype("Int64").mask(np.eye(5, 10, 9, dtype=bool)),
    *(lambda data, dtype=dtype: data.astype(dtype) for dtype in ("f2", "f4", ">f8", "i1", "u1", "u2", "i4", "i8", "u8", "O")),
])
def test_every_form_gives_the_answer(form):
    assert error(falc.robust_pca(form(SPIKED)).sparse, SPIKED - 1) < 1e-3


@pytest.mark.parametrize("order", "CF")
def test_large_arrays_cross_without_a_copy_and_outlive_their_result(random, order):
    data, low, _ = planted(random, 600, 300)
    data = np.asarray(data, order=order)
    before = data.copy()
    tracemalloc.start()
    result = falc.robust_pca(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < data.nbytes / 10 and np.array_equal(data, before)

    # The parts lie as the data does, which shows that the library solved it where it lay.
    assert result.low_rank.flags[order + "_CONTIGUOUS"] and result.u.shape == (600, 2)
    corner = result.low_rank[:50, :50]
    del result
    gc.collect()
    for _ in range(8):
        falc.robust_pca(-data)
    assert error(corner, low[:50, :50]) < 1e-4


def test_a_large_matrix_in_row_order_is_turned(random):
    a, x = random.standard_normal((300, 1800)), np.zeros(1800)
    x[:5] = 1
    assert error(falc.basis_pursuit(a, a @ x).x, x) < 1e-4


def test_both_orders_warn_alike(random):
    data = planted(random, 900, 90)[0] + 0.1 * random.standard_normal((900, 90))
    data[:, 5] *= 1000
    data[::9, 7] = -999
    data[11] = np.nan
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        by_row, by_column = (sorted(falc.robust_pca(np.asarray(data, order=order), gap=1e-2).warnings) for order in "CF")
    assert [text[:20] for text in by_row] == [text[:20] for text in by_column] and by_row[:2] == by_column[:2]
    text = " ".join(by_row)
    assert "--" not in text
    for part in ("1 row has no observed cell (11)", "Column 5 is", "scale_columns=True", 'noise="auto"', "column 7", "make it NaN"):
        assert part in text


def test_labels_come_back_and_appear_in_messages(random):
    frame = pd.DataFrame(planted(random, 40, 30, outliers=0)[0], pd.date_range("2024-01-01", periods=40)).add_prefix("c")
    frame["c3"] = np.nan
    with pytest.warns(falc.FalcWarning, match=r"no observed cell \('c3'\)") as caught:
        result = falc.robust_pca(frame)
    assert caught[0].filename == __file__
    assert result.sparse.index.equals(frame.index) and result.v.index.equals(frame.columns) and result.u.index.equals(frame.index)
    frame.iloc[2, 4] = np.inf
    with pytest.raises(ValueError, match="row '2024-01-03 00:00:00', column 'c4'"):
        falc.complete(frame)


def test_labels_are_matched(random):
    _, low, _ = planted(random, 40, 30)
    frame = pd.DataFrame(low).add_prefix("c")
    earlier = falc.complete(pd.DataFrame(holed(random, low, 0.2)).add_prefix("c"))
    assert earlier.predict(3, "c7") == pytest.approx(low[3, 7], abs=1e-3)
    shuffled = frame.iloc[:3, :5:-1]
    assert error(falc.transform(earlier, shuffled, rows=True).low_rank[frame.columns], low[:3]) < 1e-3
    with pytest.raises(ValueError, match="'other'"):
        falc.transform(earlier, frame.assign(other=1.0), rows=True)
    features = pd.DataFrame(random.standard_normal((20, 4)), columns=list("abcd"))
    assert falc.basis_pursuit(features, 2 * features["c"][::-1]).x["c"] == pytest.approx(2, rel=1e-4)


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("function", [falc.robust_pca, falc.complete, falc.impute])
def test_an_infinite_cell_is_named(function, order):
    data = np.ones((400, 300), order=order)
    data[7, 2] = np.inf
    with pytest.raises(ValueError, match="row 7, column 2"):
        function(data)


@pytest.mark.parametrize("data, options, cause", [
    (np.empty((0, 3)), {}, "empty"), ([], {}, "empty"), (None, {}, "missing"), (np.ones((2, 2, 2)), {}, "3 axes"),
    (np.full((2, 2), np.nan), {}, "Every cell"), ("data.csv", {}, "numbers"), ([["a"]], {}, "numbers"),
    (pd.DataFrame({"day": ["Monday"], "x": [1]}), {}, "'day'"), (pd.DataFrame({"at": pd.to_datetime([0])}), {}, "'at'"),
    (SPIKED, {"sparse_weight": -1}, "^sparse_weight is -1"), (SPIKED, {"noise": "some"}, 'a number or "auto"'),
    (SPIKED, {"tol": 0.1}, "no option 'tol'.*tolerance"), (SPIKED, {"max_iterations": 1.5}, "whole number"),
    (SPIKED, {"time_limit": np.nan}, "^time_limit"), (SPIKED, {"noise_norm": "l3"}, "l2 or linf"),
    (SPIKED, {"nonnegative": "no"}, "true or false"), (SPIKED, {"warm_start": 3}, "earlier result"), (SPIKED, {"progress": 1}, "function"),
])
def test_bad_input_is_a_value_error(data, options, cause):
    with pytest.raises(ValueError, match=cause):
        falc.robust_pca(data, **options)


def test_a_limit_is_a_warning():
    with pytest.warns(falc.FalcWarning, match="Raise max_iterations"):
        assert falc.robust_pca(SPIKED, max_iterations=1).status == "iteration-limit"


def test_what_cannot_fit_is_a_memory_error():
    with pytest.raises(MemoryError, match="GB"):
        falc.robust_pca(scipy.sparse.coo_matrix((10**7, 10**7)))


@pytest.mark.filterwarnings("ignore:The solve")
def test_predict_finds_labels_of_any_kind():
    values = np.outer(np.arange(1, 7), [1.0, 2, 5])
    pairs = pd.MultiIndex.from_product([["a", "b"], [1, 2, 3]])
    result = falc.complete(pd.DataFrame(values, pairs, [1, 2, "z"]))
    assert result.predict(("b", 3), 2) == pytest.approx(12, abs=1e-3)
    assert result.predict([("a", 2), ("b", 1)], [1, "z"]) == pytest.approx([2, 20], abs=1e-3)
    assert result.predict(pairs[:2], "z") == pytest.approx([5, 10], abs=1e-3)

    result = falc.complete(pd.DataFrame(values, pd.date_range("2020-01-01", periods=6)))
    with pytest.warns(falc.FalcWarning, match="'x', are not in the data"):
        assert result.predict(["2020-01-04", "x"], 1) == pytest.approx([8, 7], abs=1e-3)


def test_near_misses_are_value_errors():
    with pytest.raises(ValueError, match="array of numbers"):
        falc.robust_pca([[10**400, 1], [1, 2]])
    with pytest.raises(ValueError, match="result.warm_start"):
        falc.robust_pca(np.ones((4, 4)), warm_start=falc.robust_pca(np.ones((4, 4))))
    with pytest.raises(ValueError, match="no IDs"):
        falc.recommend(pd.DataFrame(np.full((9, 3), 2.5)))
