using System.CommandLine;
using Falc.Cli.Solving;
using Falc.IO;
using Falc.Models;

namespace Falc.Cli.Commands;

/// <summary><c>falc pcp</c>: robust PCA.</summary>
internal sealed class PcpCommand : Command
{
    public const string ColumnScales = "column-scales";
    private const string Title = "Robust PCA";

    /// <summary>A column swamps the others when its typical cell is this many times that of the middle column.</summary>
    private const double Swamping = 30;

    /// <summary>A sparse part that fills more than this share of an exact split holds noise.</summary>
    private const double DenseShare = 0.4;
    private readonly Argument<string> _data =
        new("D") { Description = "A matrix (FILE or FILE:NAME), a 3-D array, a video or a folder of images." };
    private readonly Option<double?> _weight =
        NumberOption.Positive("--sparse-weight", "The weight W. Larger values give fewer outliers. Default: 1/√max(m, n).");
    private readonly Option<double?> _noise =
        NumberOption.OrAuto("--noise", "The dense noise δ to allow, or auto to estimate it. Default: 0.");
    private readonly Option<string> _noiseNorm =
        new("--noise-norm") { Description = "Whether δ bounds all cells together (the default) or each one." };
    private readonly Option<string> _outliers =
        new("--outliers") { Description = "Whether outliers are single cells (the default) or whole columns." };
    private readonly Option<bool> _nonnegative = new("--nonnegative") { Description = "Keep the low-rank part nonnegative." };
    private readonly Option<bool> _scale = new("--scale-columns") { Description = "Put columns in mixed units on one robust scale first." };
    private readonly Option<double[]> _noisePath = NumberOption.NoisePath();
    private readonly Option<double[]> _weightPath = NumberOption.WeightPath();
    private readonly MediaOptions _media = new();
    private readonly SolveOptions _solve;
    private readonly InputOptions _reading;

    public PcpCommand()
        : base("pcp", "Split data into low-rank and sparse parts: min ‖L‖* + W‖S‖₁ with ‖L + S − D‖ ≤ δ.")
    {
        Arguments.Add(_data);
        _noiseNorm.AcceptOnlyFromAmong("l2", "linf");
        _outliers.AcceptOnlyFromAmong("cells", "columns");
        this.AddOptions(_weight, _noise, _noiseNorm, _outliers, _nonnegative, _scale, _noisePath, _weightPath);
        this.AllowOneOf(_noise, _noisePath);
        this.AllowOneOf(_weight, _weightPath);
        this.AllowOneOf(_noisePath, _weightPath);
        this.AllowOneOf(_nonnegative, _scale);
        _solve = new SolveOptions(this);
        _media.AddTo(this);
        _reading = new InputOptions(this);
        this.WithExamples(
            "falc pcp sensors.csv --scale-columns --noise auto --report", "falc pcp clip.mp4 --size 320 --frames 0:300 -o split");
        SetAction(Run);
    }

    /// <summary>Warns when the split would mostly describe one column.</summary>
    private static void CheckScales(Job job, MatrixData input, Matrix values)
    {
        double Size(int column) => RobustStatistics.Spread(values.Column(column), center: 0, samples: 31);
        double[] sizes = [.. Enumerable.Range(0, values.Columns).Select(Size)];
        var largest = Array.IndexOf(sizes, sizes.Max());
        var usual = RobustStatistics.Median([.. sizes.Where((size, column) => size > 0 && column != largest)]);
        if (usual > 0 && sizes[largest] > Swamping * usual && values.Rows > 2)
        {
            job.Warn(
                Summary.Text($"Column {input.ColumnNames()[largest]} is about {sizes[largest] / usual:0} times as large as the others, ")
                + "and its scale swamps theirs. If the columns have different units, add --scale-columns.");
        }
    }

    private int Run(ParseResult parsed)
    {
        var path = parsed.GetRequiredValue(_data);
        using var job = new Job(parsed, _solve, path);
        var input = SplitInput.Read(job, path, _media.Read(parsed), () => job.Read(path, _reading.ToReadOptions(parsed), allowGaps: true));
        var values = input.Data.ToDense();
        var options = Settings(parsed, job, input.Data, values);
        if (input.IsTable && !options.ScaleColumns)
            CheckScales(job, input.Data, values);
        if (values.Columns == 1 && input.Data.RowLabels is not null)
            job.Warn($"{path} has only one column of numbers. If each line is a row ID, a column ID and a value, use falc complete.");

        if (parsed.GetValue(_noisePath) is { Length: > 0 } noises)
            return Follow("noise", noises, RobustPca.SolveNoisePath(values, noises, options, job.Cancellation));
        if (parsed.GetValue(_weightPath) is { Length: > 0 } weights)
            return Follow("weight", weights, RobustPca.SolveWeightPath(values, weights, options, job.Cancellation));
        return job.Finish(Title, input.Data.OutputFormat, RobustPca.Solve(values, options, job.Cancellation), Describe);

        int Follow(string parameter, double[] steps, IEnumerable<RobustPcaResult> results) =>
            job.FinishPath(Title, input.Data, parameter, steps, results, Describe);

        void Describe(RobustPcaResult result, Outputs outputs)
        {
            input.Write(outputs, values, result.LowRank, result.Sparse, result.ColumnScales);
            outputs.AddFactors(input.Data, result.Factors);
            outputs.Details.AddRange(("sparseWeight", result.SparseWeight), ("noise", result.Noise));
            if (result.ColumnScales is { } scales)
                outputs.Add(ColumnScales, input.Data.Vector([.. scales]) with { RowLabels = input.Data.ColumnLabels });
            if (parsed.GetValue(_noise) is double.NaN)
                outputs.Findings.Add(Summary.Text($"the noise was estimated as {result.Noise:G4}"));
            if (options.Outliers == OutlierKind.Columns)
                outputs.Findings.Add(SpoiledColumns(input.Data, result.Sparse));
            else if (input.IsTable && result.Noise == 0 && result.Sparse.Values.Count(0.0) < (1 - DenseShare) * values.Values.Length)
                outputs.Findings.Add("so many outliers suggest noise or rounding in every cell; --noise auto allows for that");
        }
    }

    private static string SpoiledColumns(MatrixData input, Matrix sparse)
    {
        var spoiled = Enumerable.Range(0, sparse.Columns)
            .Select(column => (Name: input.ColumnNames()[column], Length: Norm.L2.Evaluate(sparse.Column(column), sparse.Rows)))
            .Where(column => column.Length > 0).OrderByDescending(column => column.Length).ToList();
        return $"{spoiled.Count} of {sparse.Columns} columns are outliers"
            + (spoiled.Count > 0 ? $", the largest first: {string.Join(", ", spoiled.Take(10).Select(column => column.Name))}" : "");
    }

    private RobustPcaOptions Settings(ParseResult parsed, Job job, MatrixData input, Matrix values)
    {
        var options = new RobustPcaOptions(job.Solver)
        {
            SparseWeight = parsed.GetValue(_weight),
            Noise = parsed.GetValue(_noise) ?? 0,
            NoiseNorm = parsed.GetValue(_noiseNorm) == "linf" ? NoiseNorm.LInfinity : NoiseNorm.L2,
            Outliers = parsed.GetValue(_outliers) == "columns" ? OutlierKind.Columns : OutlierKind.Cells,
            Nonnegative = parsed.GetValue(_nonnegative),
            ScaleColumns = parsed.GetValue(_scale),
            Labels = (input.RowNames(), input.ColumnNames()),
        };
        if (!double.IsNaN(options.Noise))
            return options;
        var limit = options.TimeLimit;
        var (noise, isCutShort) = job.Prepare(() => NoiseLevel.Estimate(values, options with { TimeLimit = limit / 2 }, job.Cancellation));
        if (isCutShort)
            job.Warn("The estimate of the noise was cut short, so it may be far off.");
        return options with { Noise = noise, TimeLimit = limit < job.Preparation ? TimeSpan.Zero : limit - job.Preparation };
    }
}
