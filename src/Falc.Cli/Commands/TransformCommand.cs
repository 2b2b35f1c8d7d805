using System.CommandLine;
using Falc.Cli.Solving;
using Falc.IO;
using Falc.IO.Cells;
using Falc.IO.Media;

namespace Falc.Cli.Commands;

/// <summary><c>falc transform</c>: applies an earlier result to new data.</summary>
internal sealed class TransformCommand : Command
{
    private readonly Argument<string> _result = new("RESULT_DIR") { Description = "The results of an earlier pcp or complete." };
    private readonly Argument<string> _data = new("NEW") { Description = "The new columns, frames or cells." };
    private readonly Option<bool> _rows =
        new("--rows") { Description = "NEW holds new rows, such as later days of a table, not new columns." };
    private readonly MediaOptions _media = new();
    private readonly SolveOptions _solve;
    private readonly LayoutOptions _layout;
    private readonly InputOptions _reading;

    public TransformCommand()
        : base("transform", "Split new columns against the subspace of an earlier result, without refitting.")
    {
        Arguments.Add(_result);
        Arguments.Add(_data);
        Options.Add(_rows);
        _solve = new SolveOptions(this);
        _media.AddTo(this);
        _layout = new LayoutOptions(this);
        _reading = new InputOptions(this);
        this.WithExamples("falc transform clip-pcp later.mp4", "falc transform sensors-pcp next-week.csv --rows");
        SetAction(Run);
    }

    /// <summary>Puts labelled rows in the basis's order. One that the new data lacks is missing; one that the basis lacks goes.</summary>
    private static MatrixData Align(Job job, MatrixData data, MatrixData basis)
    {
        if (basis.RowLabels is not { } known || data.RowLabels is not { } given || known.SequenceEqual(given))
            return data;
        var places = known.Index().DistinctBy(row => row.Item).ToDictionary(row => row.Item, row => row.Index);
        var strangers = given.Where(label => !places.ContainsKey(label)).ToList();
        if (places.Count < known.Count || given.Distinct().Count() < given.Count || strangers.Count == given.Count)
        {
            job.Warn("The labels of the new data do not match those of the earlier result, so its cells are taken in the order given.");
            return data;
        }

        if (strangers.Count > 0)
            job.Warn($"The earlier result lacks {strangers.Count} of the new labels, such as '{strangers[0]}'. Their cells were left out.");
        var aligned = new Matrix(known.Count, data.Columns);
        aligned.Values.Fill(double.NaN);
        for (var row = 0; row < given.Count; row++)
        {
            for (var column = 0; column < data.Columns && places.TryGetValue(given[row], out var place); column++)
                aligned[place, column] = data.Dense![row, column];
        }

        return data.Unlabelled(aligned) with { RowLabels = known, ColumnLabels = data.ColumnLabels, CornerLabel = data.CornerLabel };
    }

    /// <summary>The completed matrix, turned so that the new samples are further columns of it.</summary>
    private static LowRankMatrix Known(SavedResult earlier, Matrix directions, bool byRows)
    {
        var values = earlier.Read("singular-values").ToDense().Values.ToArray();
        var samples = earlier.Read(byRows ? "u" : "v").ToDense();
        return values.Length == directions.Columns && samples.Columns == directions.Columns
            ? new LowRankMatrix(directions, values, samples)
            : throw new UsageException($"u, singular-values and v beside {earlier.PathOf(ReportFile.Name)} do not have one rank.");
    }

    /// <summary>The error of a cell where the report has it in the solver's units, zero for exact data, and else null.</summary>
    private static double? NoiseOf(SavedResult earlier) => ReportFile.Figure(earlier, "noise") == 0 ? 0
        : earlier.Has(Outputs.ColumnScales) ? null
        : ReportFile.Figure(earlier, "heldOutError");

    private int Run(ParseResult parsed)
    {
        var folder = parsed.GetRequiredValue(_result);
        var path = parsed.GetRequiredValue(_data);
        var byRows = parsed.GetValue(_rows);
        var earlier = ResultFolder.Open(folder);
        var command = ReportFile.CommandOf(earlier);
        if (command is not ("pcp" or "complete"))
            throw new UsageException($"{folder} holds a result of '{command}'. Only those of pcp and complete have a subspace.");
        using var job = new Job(parsed, _solve, path, folder);
        var basis = earlier.Read(byRows ? "v" : "u");
        var scales = byRows && earlier.Has(Outputs.ColumnScales) ? earlier.Read(Outputs.ColumnScales).AsVector(folder) : null;
        using var frames = byRows || job.Solver.WarmStart is not null
            ? null
            : FrameInput.OpenMedia(job, path, _media.Read(parsed), ClipTransform.Suits);
        if (frames is not null)
        {
            job.UseLooseDefaults();
            var length = frames.Reader.Style.Shape.Length;
            return length == basis.Rows ? ClipTransform.Run(job, frames, basis.ToDense()) : throw Misfit(length, isTable: false);
        }

        var input = SplitInput.Read(job, path, _media.Read(parsed), () =>
        {
            var usual = command == "complete" ? InputLayout.Auto : InputLayout.UsuallyMatrix;
            var data = _layout.Read(parsed, job, path, _reading.ToReadOptions(parsed), usual);
            var hasGaps = command == "complete" || data.Format is MatrixFormat.Csv or MatrixFormat.Xlsx or MatrixFormat.Parquet;
            data = hasGaps ? data.WithGaps() : data.WithValues(data.ToDense());
            var isLaidAcross = byRows ? data.Columns == 1 && data.Rows == basis.Rows : data.Rows == 1 && data.Columns == basis.Rows;
            data = isLaidAcross && basis.Rows > 1 ? data.Transposed() : data;
            return byRows
                ? Align(job, data.Transposed(), basis).Transposed() with { CornerLabel = data.CornerLabel }
                : Align(job, data, basis);
        });

        if (!input.IsTable)
            job.UseLooseDefaults();
        var values = input.Data.ToDense();
        var size = byRows ? values.Columns : values.Rows;
        if (size != basis.Rows || (scales is not null && scales.Length != size))
            throw Misfit(size, input.IsTable);

        var columns = RobustProjection.ScaleRows(byRows ? values.Transpose() : values, scales, isBack: false);
        var settings =
            job.Solver with { Labels = (null, byRows ? input.Data.RowLabels : input.Data.ColumnLabels), IsPicture = !input.IsTable };
        var directions = RobustProjection.ScaleRows(basis.ToDense(), scales, isBack: false);
        var answer = command == "complete" && input.IsTable
            ? RobustProjection.SolveWithPrior(Known(earlier, directions, byRows), columns, NoiseOf(earlier), settings, job.Cancellation)
            : RobustProjection.Solve(directions, columns, settings, job.Cancellation);
        return job.Finish("Transform", input.Data.OutputFormat, answer, (result, outputs) =>
        {
            Matrix Back(Matrix part) => byRows ? RobustProjection.ScaleRows(part, scales, isBack: true).Transpose() : part;
            input.Write(outputs, values, Back(result.LowRank), Back(result.Sparse), scales);
            outputs.Add("coefficients", byRows
                ? input.Data.ForRows(result.Coefficients.Transpose())
                : input.Data.Unlabelled(result.Coefficients) with { ColumnLabels = input.Data.ColumnLabels });
            outputs.Rank = basis.Columns;
        });

        UsageException Misfit(int size, bool isTable)
        {
            var axis = byRows ? "columns" : isTable ? "rows" : "values in each frame";
            var hint = !isTable ? "Give the same --size and colour as before."
                : byRows ? "If it holds new columns, leave out --rows."
                : "If it holds new rows, add --rows.";
            return new($"{path} has {size} {axis}, and the data of {folder} had {basis.Rows}. {hint}");
        }
    }
}
