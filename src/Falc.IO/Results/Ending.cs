namespace Falc.IO;

/// <summary>How a run ended, which decides what becomes of the states saved in its output folder.</summary>
internal enum Ending
{
    /// <summary>It has its answer, so every state goes.</summary>
    Finished,

    /// <summary>It stopped, and its results hold a state. That replaces the run's own, and another run's is set aside.</summary>
    Resumable,

    /// <summary>It stopped with no state, so every one stays.</summary>
    Stopped,
}
