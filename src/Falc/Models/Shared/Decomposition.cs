using Falc.Solver;

namespace Falc.Models;

/// <summary>The two parts of a matrix, and how the solve for them ended.</summary>
internal sealed record Decomposition(Outcome Outcome, WarmStart? WarmStart, LowRankMatrix Factors, Matrix LowRank, Matrix Sparse);
