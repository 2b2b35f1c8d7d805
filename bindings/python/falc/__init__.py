"""Robust PCA, matrix completion and sparse recovery, with a proof of how close each answer is to optimal.

Tasks answer a question from the data alone: impute, anomalies, recommend, background.
Models solve a stated problem: robust_pca, complete, basis_pursuit and their paths, transform, realize, identify, sparse_pca,
conic, solve. RobustPCA and Imputer are scikit-learn transformers.

An option that is left out, or is None, takes the library's default. Every function also takes those of SolverOptions.
"""
from typing import TYPE_CHECKING, Any

from ._bridge import Progress
from ._inputs import FalcWarning
from ._models import (
    basis_pursuit,
    basis_pursuit_path,
    complete,
    complete_path,
    conic,
    identify,
    realize,
    robust_pca,
    robust_pca_path,
    solve,
    sparse_pca,
    transform,
)
from ._options import ModelOptions, SolverOptions
from ._recommend import RecommendationResult, recommend
from ._results import (
    AnomalyResult,
    BackgroundResult,
    BasisPursuitResult,
    CompletionResult,
    IdentificationResult,
    ImputationResult,
    RealizationResult,
    RobustPcaResult,
    Solution,
    SolverResult,
    SparsePcaResult,
    TransformResult,
    WarmStart,
)
from ._tasks import about, anomalies, background, impute

if TYPE_CHECKING:
    from ._estimators import Imputer, RobustPCA

__all__ = [
    "about", "anomalies", "background", "basis_pursuit", "basis_pursuit_path", "complete", "complete_path", "conic", "identify",
    "impute", "realize", "recommend", "robust_pca", "robust_pca_path", "solve", "sparse_pca", "transform",
    "AnomalyResult", "BackgroundResult", "BasisPursuitResult", "CompletionResult", "FalcWarning", "IdentificationResult",
    "ImputationResult", "ModelOptions", "Progress", "RealizationResult", "RecommendationResult", "RobustPcaResult", "Solution",
    "SolverOptions", "SolverResult", "SparsePcaResult", "TransformResult", "WarmStart",
]
if TYPE_CHECKING:
    __all__ += ["Imputer", "RobustPCA"]


def __getattr__(name: str) -> Any:
    """Loads scikit-learn, or the library, only for those who ask for what needs it."""
    if name == "__version__":
        return about()["version"]
    if name not in ("Imputer", "RobustPCA"):
        raise AttributeError(f"module 'falc' has no attribute {name!r}")
    try:
        from . import _estimators
    except ModuleNotFoundError as failure:
        raise ImportError(f"falc.{name} needs scikit-learn, which is not installed.") from failure
    return getattr(_estimators, name)
