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

    private static void DescribeComplex(Solution solution, Outputs outputs)
    {
        var x = ComplexMatrix.FromPairs(solution.X);
        outputs.Add("x", x, part => new MatrixData(part));
        foreach (var (k, dual) in solution.ConstraintDuals.Index())
        {
            var pairs = Matrix.FromColumnMajor(dual, dual.Length / 2, 2);
            outputs.Add($"dual-{k}", ComplexMatrix.FromPairs(pairs), part => new MatrixData(part) { Axes = 1 });
        }

        if (solution.Ray is { } ray)
            outputs.Add("ray", ComplexMatrix.FromPairs(ray), part => new MatrixData(part));
        outputs.Rank = solution.Rank;
        outputs.Panels = () => [new ReportPanel("X (moduli)", x.Moduli())];
    }

    private int Run(ParseResult parsed)
    {
        var path = parsed.GetRequiredValue(_problem);
        var problem = ProblemFile.Read(path, out var arrays);
        using var job = new Job(parsed, _solve, [path, .. arrays.Files]);
        job.Note(path, arrays.Notes);
        job.Warn(arrays.Warnings);
        var format = arrays.IsComplex ? job.ComplexFormat(arrays.FirstFormat) : arrays.FirstFormat ?? MatrixFormat.Csv;
        var solution = problem.Solve(job.Solver, job.Cancellation);
        return job.Finish("Composite norm problem", format, solution, arrays.IsComplex ? DescribeComplex : Describe);
    }
}
