using System.CommandLine;
using Falc.Cli.Solving;
using Falc.IO;
using Falc.Solver;

namespace Falc.Cli.Commands;

/// <summary><c>falc generate</c>: seeded test instances with their planted answers.</summary>
internal sealed class GenerateCommand : Command
{
    private readonly Argument<string> _kind =
        new("KIND") { Description = "The command that the instance is for.", DefaultValueFactory = _ => "pcp" };
    private readonly Option<int?> _rows =
        NumberOption.Count("--rows", "The rows of the data, or of A. Default: 500, or a quarter of A's columns.");
    private readonly Option<int?> _columns =
        NumberOption.Count("--columns", "The columns. Default: as many as rows, or four times as many for A.");
    private readonly Option<int?> _rank = NumberOption.Count("--rank", "The planted rank. Default: 5% of the shorter side.");
    private readonly Option<double?> _outliers =
        NumberOption.Share("--outliers", "For pcp: the share of cells with an outlier. Default: 0.05.");
    private readonly Option<double?> _observed =
        NumberOption.Share("--observed", "For complete: the share of cells to list. Default: 0.4.");
    private readonly Option<int?> _nonzeros = NumberOption.Count("--nonzeros", "For bp: the nonzeros of x. Default: a tenth of the rows.");
    private readonly Option<double?> _noise = NumberOption.NotNegative("--noise", "Add noise that is uniform within ± this. Default: 0.");
    private readonly Option<int?> _seed = NumberOption.Count("--seed", "The same seed gives the same instance. Default: 1.", least: 0);
    private readonly Option<bool> _quiet = SolveOptions.NewQuiet();
    private readonly OutputOptions _output;

    public GenerateCommand()
        : base("generate", "Make a test instance with its planted answer. The default is the paper's robust PCA experiment.")
    {
        _kind.AcceptOnlyFromAmong("pcp", "complete", "bp");
        Arguments.Add(_kind);
        this.AddOptions(_rows, _columns, _rank, _outliers, _observed, _nonzeros, _noise, _seed, _quiet);
        _output = new OutputOptions(this);
        this.WithExamples(
            "falc generate pcp --rows 500 --seed 7 -o planted", "falc generate complete --rows 10000 --rank 10 --observed 0.02");
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        var kind = parsed.GetValue(_kind)!;
        Option[] foreign = kind switch
        {
            "pcp" => [_observed, _nonzeros],
            "complete" => [_outliers, _nonzeros],
            _ => [_rank, _outliers, _observed],
        };
        if (foreign.FirstOrDefault(option => parsed.GetResult(option) is not null) is { } given)
            throw new UsageException($"{given.Name} does not go with 'falc generate {kind}'.");

        var aspect = kind == "bp" ? 4 : 1;
        var rows = parsed.GetValue(_rows) ?? Math.Max(1, parsed.GetValue(_columns) / aspect ?? 500);
        var columns = parsed.GetValue(_columns) ?? (int)Math.Min(int.MaxValue, (long)aspect * rows);
        var rank = parsed.GetValue(_rank) ?? Math.Max(1, Math.Min(rows, columns) / 20);
        var nonzeros = parsed.GetValue(_nonzeros) ?? Math.Clamp(rows / 10, 1, columns);
        if (rank > Math.Min(rows, columns) || nonzeros > columns)
            throw new UsageException($"--rank and --nonzeros must fit a {rows}×{columns} matrix.");

        using var folder = _output.Prepare(parsed, $"planted-{kind}", []);
        var maker = new InstanceMaker(new SeededRandom(parsed.GetValue(_seed) ?? 1), rows, columns, parsed.GetValue(_noise) ?? 0);
        var files = kind switch
        {
            "pcp" => maker.RobustPca(rank, parsed.GetValue(_outliers) ?? 0.05),
            "complete" => maker.Completion(rank, parsed.GetValue(_observed) ?? 0.4),
            _ => maker.BasisPursuit(nonzeros),
        };
        var names = new List<string>();
        foreach (var (name, data) in files)
        {
            // Only a coordinate file tells a cell that is not listed from a zero.
            var format = data.Sparse is null ? _output.Format(parsed) ?? MatrixFormat.Npy : MatrixFormat.Mtx;
            folder.Add(name, data, format);
            names.Add(name + MatrixFile.Extension(format));
        }

        folder.Commit();
        if (parsed.GetValue(_quiet))
            return ExitCode.Success;
        foreach (var notice in folder.TakeNotices())
            parsed.InvocationConfiguration.Error.WriteLine($"warning: {notice}");
        parsed.InvocationConfiguration.Output.WriteLine($"wrote {string.Join(", ", names)} in {folder.Path}");
        return ExitCode.Success;
    }
}
