using System.CommandLine;
using Falc.Cli.Report;
using Falc.Cli.Solving;
using Falc.IO;

namespace Falc.Cli.Commands;

/// <summary><c>falc solve</c>: the general problem, from a JSON file.</summary>
internal sealed class SolveCommand : Command
{
    private readonly Argument<string> _problem = new("PROBLEM") { Description = "The problem file (JSON)." };
    private readonly SolveOptions _solve;

    public SolveCommand()
        : base("solve", "Minimize a sum of norms and losses, with linear and quadratic terms, under convex constraints.")
    {
        Arguments.Add(_problem);
        _solve = new SolveOptions(this);
        this.WithExamples("falc solve problem.json --tol 1e-8 --gap 1e-7 --format npy");
        SetAction(Run);
    }

    private static void Describe(Solution solution, Outputs outputs)
    {
        outputs.Add("x", new MatrixData(solution.X));
        for (var k = 0; k < solution.ConstraintDuals.Count; k++)
            outputs.Add($"dual-{k}", new MatrixData(solution.X).Vector(solution.ConstraintDuals[k]));
        if (solution.Ray is { } ray)
            outputs.Add("ray", new MatrixData(ray));
        outputs.Rank = solution.Rank;
        outputs.Panels = () => [new ReportPanel("X", solution.X, PanelScale.Diverging)];
    }

    private int Run(ParseResult parsed)
    {
        var path = parsed.GetRequiredValue(_problem);
        var problem = ProblemFile.Read(path, out var arrays);
        using var job = new Job(parsed, _solve, [path, .. arrays.Files]);
        job.Note(path, arrays.Notes);
        job.Warn(arrays.Warnings);
        return job.Finish(
            "Composite norm problem", arrays.FirstFormat ?? MatrixFormat.Csv, problem.Solve(job.Solver, job.Cancellation), Describe);
    }
}
