namespace Falc.Cli;

/// <summary>The program's exit codes.</summary>
internal static class ExitCode
{
    /// <summary>Done; for a solve, optimal.</summary>
    public const int Success = 0;

    /// <summary>An unexpected failure.</summary>
    public const int Failure = 1;

    /// <summary>Bad usage or input.</summary>
    public const int BadInput = 2;

    /// <summary>Stopped at a limit, with the best iterate written.</summary>
    public const int Limit = 3;

    /// <summary>Infeasible or unbounded, with the report written.</summary>
    public const int NoSolution = 4;

    /// <summary>Interrupted, with the best iterate written.</summary>
    public const int Interrupted = 130;
}
