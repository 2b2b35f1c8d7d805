namespace Falc.Solver;

/// <summary>Takes the state of a solve under way, from which the same call could go on if the process dies.</summary>
/// <param name="IsDue">Is asked after each multiplier update that does not end the solve.</param>
/// <param name="Save">Gets a state that may share the solver's memory, and so holds only until it returns.</param>
internal sealed record Checkpoint(Func<bool> IsDue, Action<WarmStart> Save);
