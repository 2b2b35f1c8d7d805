using System.Reflection;
using Falc.Exports.Operations;
using Falc.Interop;

namespace Falc.Exports;

/// <summary>What falcx_call can run.</summary>
/// <param name="Name">The caller's name for it.</param>
/// <param name="Run">Reads the arguments, calls the library and replies.</param>
/// <param name="ReportsOften">Whether small data means short times between reports of progress.</param>
internal sealed record Operation(string Name, Action<Call> Run, bool ReportsOften = false)
{
    /// <summary>Solves of up to this many cells take milliseconds, beside which a change of thread would show.</summary>
    private const int FewCells = 1 << 16;

    private static readonly Operation[] All =
    [
        new("robust_pca", RobustPcaOperation.Run, ReportsOften: true),
        new("complete", CompletionOperation.Run, ReportsOften: true),
        new("predict", CompletionOperation.Predict, ReportsOften: true),
        new("basis_pursuit", BasisPursuitOperation.Run, ReportsOften: true),
        new("transform", TransformOperation.Run),
        new("realize", RealizationOperation.Realize),
        new("identify", RealizationOperation.Identify),
        new("sparse_pca", SparsePcaOperation.Run),
        new("conic", ProblemOperation.Conic),
        new("solve", ProblemOperation.Solve),
        new("impute", ImputationOperation.Run),
        new("learn_rows", ImputationOperation.LearnRows),
        new("fill_rows", ImputationOperation.FillRows),
        new("anomalies", AnomalyOperation.Run),
        new("recommend", RecommendationOperation.Run),
        new("background", BackgroundOperation.Run),
        new("about", About, ReportsOften: true),
    ];

    public static Operation Named(string name) => Array.Find(All, operation => operation.Name == name)
        ?? throw new ArgumentException($"There is no operation '{name}'. Choose from {string.Join(", ", All.Select(o => o.Name))}.");

    /// <summary>The published schedule's subproblems grow without a limit, and with them the times between reports.</summary>
    public bool IsBrief(Arguments arguments) => ReportsOften && arguments.Cells <= FewCells && !arguments.IsGiven("Schedule");

    private static void About(Call call)
    {
        call.Arguments.RequireAllAsked();
        var version = typeof(Operation).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion;
        call.Answer().Text("Version", version ?? "").Text("Native", NativeCore.Description).Count("Threads", Environment.ProcessorCount);
    }
}
