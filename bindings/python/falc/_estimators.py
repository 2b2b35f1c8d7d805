"""scikit-learn transformers. Each row is transformed alone, so its answer does not depend on the rows beside it."""
from __future__ import annotations

from typing import Any, Literal

import numpy as np
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, OneToOneFeatureMixin, TransformerMixin
from sklearn.utils import validation

from ._bridge import call
from ._inputs import Labels, as_array
from ._models import robust_pca
from ._tasks import Bounds, ranges


class _Transformer(TransformerMixin, BaseEstimator):
    """One that takes NaN for a gap, under the tags of older and newer scikit-learn."""

    def _more_tags(self) -> dict[str, Any]:
        return {"allow_nan": True}

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags

    def _checked(self, X: Any, reset: bool) -> np.ndarray:
        if not reset:
            validation.check_is_fitted(self)
        X = as_array(X, "X") if isinstance(X, np.ma.MaskedArray) else X
        if hasattr(validation, "validate_data"):
            return validation.validate_data(self, X, reset=reset, dtype=np.float64, ensure_all_finite="allow-nan")
        return self._validate_data(X, reset=reset, dtype=np.float64, force_all_finite="allow-nan")


class RobustPCA(ClassNamePrefixFeaturesOutMixin, _Transformer):
    """Principal components that outliers and gaps do not disturb. Their number is found from the data.

    The parameters are those of falc.robust_pca. transform fits each row to the components by least absolute deviations, and
    inverse_transform then gives the row without its outliers and gaps. The data is not centred.

    Attributes
    ----------
    components_ : array of n_components_ × n_features_in_, with orthonormal rows
    singular_values_ : array of n_components_
    low_rank_, sparse_ : the two parts of the training data
    noise_, sparse_weight_ : the values that were used
    status_, gap_, n_iter_ : how the solve ended, how close it came to optimal, and its steps
    """

    def __init__(
        self,
        *,
        sparse_weight: float | None = None,
        noise: float | Literal["auto"] | None = None,
        noise_norm: Literal["l2", "linf"] | None = None,
        nonnegative: bool | None = None,
        scale_columns: bool | None = None,
        tolerance: float | None = None,
        gap: float | None = None,
        max_iterations: int | None = None,
        threads: int | None = None,
    ) -> None:
        self.sparse_weight = sparse_weight
        self.noise = noise
        self.noise_norm = noise_norm
        self.nonnegative = nonnegative
        self.scale_columns = scale_columns
        self.tolerance = tolerance
        self.gap = gap
        self.max_iterations = max_iterations
        self.threads = threads

    def fit(self, X: Any, y: Any = None) -> RobustPCA:
        """Splits X, which has a sample in each row. y is ignored."""
        result = robust_pca(Labels.of(X).on(self._checked(X, reset=True)), **self.get_params())
        self.components_ = np.asarray(result.v).T
        self.singular_values_ = result.singular_values
        self.n_components_ = self._n_features_out = result.rank
        self.low_rank_ = np.asarray(result.low_rank)
        self.sparse_ = np.asarray(result.sparse)
        self.column_scales_ = None if result.column_scales is None else np.asarray(result.column_scales)
        self.noise_ = result.noise
        self.sparse_weight_ = result.sparse_weight
        self.status_ = result.status
        self.gap_ = result.gap
        self.n_iter_ = result.iterations
        return self

    def transform(self, X: Any) -> np.ndarray:
        """Each row's coefficients on the components."""
        data = self._checked(X, reset=False)
        factors = {"u": np.empty((0, self.n_components_)), "singular_values": self.singular_values_, "v": self.components_.T}
        arguments = {**factors, "column_scales": self.column_scales_, "data": data, "rows": True, "separately": True}
        options = {"tolerance": self.tolerance, "gap": self.gap, "max_iterations": self.max_iterations, "threads": self.threads}
        return call("transform", arguments, options, Labels.of(X))[0]["coefficients"]

    def inverse_transform(self, X: Any) -> np.ndarray:
        """The rows that have these coefficients."""
        validation.check_is_fitted(self)
        return validation.check_array(X, ensure_min_features=0) @ self.components_


class Imputer(OneToOneFeatureMixin, _Transformer):
    """Fills each row's gaps from its other cells, whatever the columns' units.

    fit fills the training table as falc.impute does, with the same parameters, and learns its covariance. transform gives each
    gap its conditional mean. It does not use neighbouring rows: for one table in time order, falc.impute does better.

    Attributes
    ----------
    held_out_error_ : the error of predicting a cell of a held-out row from the others, in standard deviations; None for too few rows
    n_iter_ : the solver's steps
    """

    def __init__(
        self,
        *,
        period: int | None = None,
        bounds: Bounds | None = None,
        tolerance: float | None = None,
        gap: float | None = None,
        max_iterations: int | None = None,
        threads: int | None = None,
    ) -> None:
        self.period = period
        self.bounds = bounds
        self.tolerance = tolerance
        self.gap = gap
        self.max_iterations = max_iterations
        self.threads = threads

    def fit(self, X: Any, y: Any = None) -> Imputer:
        """Learns from X, which has a sample in each row and NaN for a gap. y is ignored."""
        table = self._checked(X, reset=True)
        labels = Labels.of(X)
        options = {**self.get_params(), "bounds": ranges(self.bounds, labels.columns, table.shape[1])}
        [fields] = call("learn_rows", {"table": table}, options, labels)
        self._model = fields["model"]
        self.held_out_error_ = fields["held_out_error"]
        self.n_iter_ = fields["iterations"]
        return self

    def transform(self, X: Any) -> np.ndarray:
        """A copy of X without gaps. A column that had no readings in fit takes zeros."""
        table = self._checked(X, reset=False)
        return call("fill_rows", {"table": table, "model": self._model}, {})[0]["completed"]
