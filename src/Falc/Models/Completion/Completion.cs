using Falc.Solver;

namespace Falc.Models;

/// <summary>A completed matrix in the data's units, the settings behind it, and how its solve ended.</summary>
internal sealed record Completion(Outcome Outcome, WarmStart? WarmStart, LowRankMatrix Factors, NoiseChoice Choice, double[]? Scales);
