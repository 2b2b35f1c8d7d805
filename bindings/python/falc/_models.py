"""The models: each solves a stated convex problem, and proves how well."""
from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

from ._bridge import Fields, call
from ._inputs import Labels, aligned, is_pandas
from ._problems import to_json
from ._results import (
    BasisPursuitResult,
    CompletionResult,
    IdentificationResult,
    RealizationResult,
    RobustPcaResult,
    Solution,
    SparsePcaResult,
    TransformResult,
)

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import ModelOptions, SolverOptions


def robust_pca(
    data: Any,
    *,
    sparse_weight: float | None = None,
    noise: float | Literal["auto"] | None = None,
    noise_norm: Literal["l2", "linf"] | None = None,
    outliers: Literal["cells", "columns"] | None = None,
    nonnegative: bool | None = None,
    scale_columns: bool | None = None,
    pictures: bool | None = None,
    **options: Unpack[ModelOptions],
) -> RobustPcaResult:
    """Splits data D into a low-rank L and a sparse S: min ‖L‖* + W ‖S‖₁ with ‖L + S − D‖ ≤ δ on the observed cells.

    data: A real or complex matrix, in which NaN is a gap. The cells that a sparse one does not list are zero.
    sparse_weight: W. Larger values give fewer outliers.
    noise: δ, or "auto" to estimate it.
    noise_norm: Whether δ bounds all cells together ("l2") or each one ("linf").
    outliers: Whether outliers are single cells or whole columns.
    nonnegative: Keeps L nonnegative.
    scale_columns: Puts columns in mixed units on one robust scale first.
    pictures: Says that the cells are pixels, to which the warnings about tables do not apply.
    """
    settings = dict(
        sparse_weight=sparse_weight, noise=noise, noise_norm=noise_norm, outliers=outliers, nonnegative=nonnegative,
        scale_columns=scale_columns, pictures=pictures)
    return _splits(data, settings, options)[0]


def robust_pca_path(
    data: Any, *, noises: Sequence[float] | None = None, sparse_weights: Sequence[float] | None = None, **options: Any
) -> list[RobustPcaResult]:
    """Solves robust_pca, with its other options, for each noise or each weight in turn, each from the answer before."""
    return _splits(data, _path(noise_path=("noises", noises), weight_path=("sparse_weights", sparse_weights)), options)


def complete(
    data: Any,
    *,
    noise: float | Literal["auto"] | None = None,
    penalty: float | Literal["auto"] | None = None,
    center: bool | None = None,
    scale_columns: bool | None = None,
    pictures: bool | None = None,
    **options: Unpack[ModelOptions],
) -> CompletionResult:
    """Fills in a matrix M: min ‖X‖* with ‖X − M‖₂ ≤ δ on the observed cells, or ½ ‖X − M‖² there + λ ‖X‖*.

    data: A real or complex matrix in which NaN is a gap, or a sparse one whose stored cells are the observed ones.
    noise, penalty: δ or λ. "auto" chooses it on held-out cells.
    center: Takes out row and column effects first. With "auto" that is done where it helps.
    scale_columns: The same for dividing each column by its spread.
    pictures: Says that the cells are pixels, to which the warnings about tables do not apply.
    """
    return _completions(data, dict(noise=noise, penalty=penalty, center=center, scale_columns=scale_columns, pictures=pictures), options)[0]


def complete_path(
    data: Any, *, noises: Sequence[float] | None = None, penalties: Sequence[float] | None = None, **options: Any
) -> list[CompletionResult]:
    """Solves complete, with its other options, for each noise or each penalty in turn. Falling values suit the warm starts best."""
    return _completions(data, _path(noise_path=("noises", noises), penalty_path=("penalties", penalties)), options)


def basis_pursuit(
    a: Any,
    b: Any,
    *,
    noise: float | None = None,
    penalty: float | Literal["auto"] | None = None,
    intercept: bool | None = None,
    joint: bool | None = None,
    nonnegative: bool | None = None,
    weights: Any = None,
    **options: Unpack[ModelOptions],
) -> BasisPursuitResult:
    """Recovers sparse signals: min ‖x‖₁ with ‖a x − b‖₂ ≤ δ, or the lasso, min ½ ‖a x − b‖² + λ ‖x‖₁.

    a: A dense or sparse matrix, real or complex. A dense one in Fortran order is not copied.
    b: The measurements, with a column for each signal.
    noise: δ, for each column of b.
    penalty: λ, which is scikit-learn's alpha times the number of rows. "auto" cross-validates it.
    intercept: Fits a constant too, free of cost.
    joint: The signals share a support. δ then covers all of b.
    nonnegative: Keeps x nonnegative.
    weights: A weight for each entry of x.
    """
    settings = dict(noise=noise, penalty=penalty, intercept=intercept, joint=joint, nonnegative=nonnegative, weights=weights)
    return _signals(a, b, settings, options)[0]


def basis_pursuit_path(
    a: Any, b: Any, *, noises: Sequence[float] | None = None, penalties: Sequence[float] | None = None, **options: Any
) -> list[BasisPursuitResult]:
    """Solves basis_pursuit, with its other options, for each noise or each penalty in turn, each from the answer before."""
    return _signals(a, b, _path(noise_path=("noises", noises), penalty_path=("penalties", penalties)), options)


def transform(
    earlier: RobustPcaResult | CompletionResult, data: Any, *, rows: bool | None = None, **options: Unpack[ModelOptions]
) -> TransformResult:
    """Splits new columns against the subspace of an earlier result, and fills their gaps, without a refit.

    rows: The data holds new rows, such as later days of a table. A frame's labels are matched with the earlier ones.
    """
    if not isinstance(earlier, (RobustPcaResult, CompletionResult)):
        raise ValueError(f"earlier must be a result of robust_pca or complete, not {type(earlier).__name__}.")
    known = earlier._labels()
    data = aligned(data, known.columns if rows else known.rows, axis=1 if rows and not is_pandas(data, "Series") else 0)
    arguments = {**earlier._factors(), "column_scales": earlier.column_scales, "data": data, "rows": rows}
    if isinstance(earlier, CompletionResult):
        arguments.update(prior=True, noise=earlier.noise, penalty=earlier.penalty, held_out_error=earlier.held_out_error)
    labels = Labels.of(data)
    [fields] = call("transform", arguments, options, labels)
    labels.put(fields, "low_rank", "sparse")
    if is_pandas(data, "DataFrame"):
        (Labels(labels.rows) if rows else Labels(None, labels.columns)).put(fields, "coefficients")
    return TransformResult._of(fields)


def realize(response: Any, noise: float, **options: Unpack[ModelOptions]) -> RealizationResult:
    """Finds a small state-space model for one impulse response, from time 0, whose samples each err by at most noise."""
    return RealizationResult._of(call("realize", {"response": response, "noise": noise}, options)[0])


def identify(
    outputs: Any, inputs: Any = None, *, order: int | None = None, input_count: int | None = None, **options: Unpack[SolverOptions]
) -> IdentificationResult:
    """Finds a state-space model, and chooses its order and the noise from the data.

    outputs, inputs: A sample in each row and a channel in each column. Without inputs, outputs is an impulse response.
    order: The number of states.
    input_count: The inputs of an impulse response, whose columns list all outputs for each in turn.
    """
    labels = Labels.of(outputs)
    [fields] = call("identify", {"outputs": outputs, "inputs": inputs, "order": order, "input_count": input_count}, options, labels)
    labels.put(fields, "simulated")
    Labels(labels.columns).put(fields, "fit", "noise")
    if inputs is not None:
        causes = Labels.of(inputs).columns
        Labels(None, causes).put(fields, "b")
        Labels(labels.columns).put(fields, "c", "output_offset")
        Labels(labels.columns, causes).put(fields, "d")
    return IdentificationResult._of(fields)


def sparse_pca(
    data: Any,
    *,
    nonzeros: int | Sequence[int] | None = None,
    sparsity: float | None = None,
    trace: float | None = None,
    samples: bool | None = None,
    **options: Unpack[ModelOptions],
) -> SparsePcaResult:
    """Finds principal components with exact zeros: by counts, or by min ‖X − Σ‖ + μ ‖X‖₁ + ν tr X with X ⪰ 0.

    data: The covariance matrix Σ, or with samples the raw data, a sample in each row.
    nonzeros: How many variables each component uses.
    sparsity, trace: μ and ν, in place of nonzeros. Larger values give more zeros, and fewer components.
    """
    labels = Labels.of(data)
    arguments = {"data": data, "nonzeros": nonzeros, "sparsity": sparsity, "trace": trace, "samples": samples}
    [fields] = call("sparse_pca", arguments, options, labels)
    Labels(labels.columns).put(fields, "loadings")
    Labels(labels.columns, labels.columns).put(fields, "x")
    Labels(labels.rows).put(fields, "scores")
    return SparsePcaResult._of(fields)


def conic(cost: Any, regularization: float, lower_limit: Any, a: Any = None, **options: Unpack[ModelOptions]) -> Solution:
    """Solves a regularized semidefinite program: min ⟨cost, X⟩ + regularization · ‖X‖² with lower_limit ⪯ A(X).

    a: The matrix that takes X to A(X), both flattened column by column. Without it, A(X) is X.
    """
    return _solution(call("conic", {"cost": cost, "regularization": regularization, "lower_limit": lower_limit, "a": a}, options)[0])


def solve(problem: str | os.PathLike[str] | Mapping[str, Any], **options: Unpack[ModelOptions]) -> Solution:
    """Minimizes a sum of norms under convex constraints.

    problem: The path of a problem file, or a dict with the same keys, whose arrays may be NumPy's or SciPy's.
    """
    if not isinstance(problem, (str, os.PathLike, Mapping)):
        raise ValueError(f"problem must be a path or a dict, not {type(problem).__name__}.")
    arguments = {"json": to_json(problem)} if isinstance(problem, Mapping) else {"path": os.fspath(problem)}
    return _solution(call("solve", arguments, options)[0])


def _path(**paths: tuple[str, Sequence[float] | None]) -> Fields:
    if sum(values is not None for _, values in paths.values()) != 1:
        raise ValueError(f"Give either {' or '.join(name for name, _ in paths.values())}.")
    return {argument: values for argument, (_, values) in paths.items()}


def _factored(operation: str, data: Any, settings: Fields, options: Mapping[str, Any], *like_data: str) -> list[Fields]:
    labels = Labels.of(data)
    solves = call(operation, {"data": data, **settings}, options, labels)
    for fields in solves if labels.rows is not None else ():
        labels.put(fields, *like_data)
        Labels(labels.rows).put(fields, "u")
        Labels(labels.columns).put(fields, "v", "column_scales")
    return solves


def _splits(data: Any, settings: Fields, options: Mapping[str, Any]) -> list[RobustPcaResult]:
    return [RobustPcaResult._of(fields) for fields in _factored("robust_pca", data, settings, options, "low_rank", "sparse")]


def _completions(data: Any, settings: Fields, options: Mapping[str, Any]) -> list[CompletionResult]:
    return [CompletionResult._of(fields) for fields in _factored("complete", data, settings, options, "completed")]


def _signals(a: Any, b: Any, settings: Fields, options: Mapping[str, Any]) -> list[BasisPursuitResult]:
    labels = Labels.of(a)
    solves = call("basis_pursuit", {"a": a, "b": aligned(b, labels.rows, axis=0), **settings}, options, labels)
    for fields in solves:
        Labels(labels.columns, Labels.of(b).columns).put(fields, "x")
    return [BasisPursuitResult._of(fields) for fields in solves]


def _solution(fields: Fields) -> Solution:
    fields.update({name: list((fields[name] or {}).values()) for name in ("constraint_duals", "term_duals")})
    return Solution._of(fields)
