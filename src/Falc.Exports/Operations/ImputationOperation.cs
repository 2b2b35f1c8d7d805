using Falc.Models;
using Falc.Solver;
using Falc.Tasks;

namespace Falc.Exports.Operations;

/// <summary>Fills the gaps of a table, or learns to fill those of later rows.</summary>
internal static class ImputationOperation
{
    private const string Table = "table";
    private const string ModelTable = "Model.Table";
    private const string ModelNoise = "Model.Noise";

    public static void Run(Call call)
    {
        var table = call.Arguments.Required(Table);
        var options = Options(call, table.Rows == 1 ? 1 : table.Columns);
        var result = Imputation.Solve(table.ToMatrix(), options, call.Cancellation);
        call.Answer(result)
            .Matrix(nameof(result.Completed), result.Completed, asVector: table.Axes == 1)
            .Number(nameof(result.HeldOutError), result.HeldOutError)
            .Number(nameof(result.MeanError), result.MeanError)
            .Vector("ColumnErrors.Gaps", result.Columns.Select(column => (double)column.Gaps))
            .Vector("ColumnErrors.HeldOutError", result.Columns.Select(column => column.HeldOutError))
            .Vector("ColumnErrors.MeanError", result.Columns.Select(column => column.MeanError))
            .Flag(nameof(result.UsesOrder), result.UsesOrder)
            .Count(nameof(result.Period), result.Period);
    }

    public static void LearnRows(Call call)
    {
        var table = call.Arguments.Required(Table).ToMatrix();
        var options = Options(call, table.Columns);
        var filled = table.Rows > 1 && table.Values.Contains(double.NaN) ? Imputation.Solve(table, options, call.Cancellation) : null;
        using var run = new Run(options, call.Cancellation);
        var model = RowModel.Learn(run.Workspace, table, filled?.Completed ?? table, options);

        // What the task says of its own fills is not true of the model's.
        TableWarnings.ForTask(run, table);
        bool[] isSeen = [.. Enumerable.Range(0, table.Columns).Select(column => table.Column(column).ContainsAnyExcept(double.NaN))];
        if (Coverage.List(isSeen, "column", options.Labels.Columns) is { } empty)
            run.Warn($"{empty}. Nothing determines such a column, so its gaps become zero.");
        if (filled is not null && call.Verdict(filled) is { } verdict)
            run.Warn(verdict);
        call.Answer()
            .Matrix(ModelTable, model.Table)
            .Number(ModelNoise, model.Noise)
            .Number(nameof(model.HeldOutError), model.HeldOutError)
            .Count(nameof(filled.Iterations), filled?.Iterations ?? 0)
            .Warnings.AddRange(run.Warnings);
    }

    public static void FillRows(Call call)
    {
        var given = call.Arguments;
        var model = new RowModel(given.Dense(ModelTable), given.Number(ModelNoise) ?? 0);
        var table = given.Required(Table).ToMatrix();
        given.RequireAllAsked();
        call.Answer().Matrix(nameof(ImputationResult.Completed), model.Fill(table, call.Cancellation));
    }

    private static ImputationOptions Options(Call call, int columns)
    {
        var period = call.Arguments.Count(nameof(ImputationOptions.Period));
        var bounds = call.Arguments.Optional(nameof(ImputationOptions.Bounds)) is { } given ? Bounds(given, columns) : null;
        return new ImputationOptions(call.TaskOptions()) { Period = period, Bounds = bounds };
    }

    /// <summary>Two numbers for all columns, or a row of two for each. A row of NaN leaves a column to the usual rule.</summary>
    private static Dictionary<int, (double, double)> Bounds(Tensor given, int columns)
    {
        var ends = given.Count == 2 ? Matrix.Wrap(given.ToVector(), 1, 2) : given.ToMatrix();
        Require.That(
            ends.Columns == 2 && (ends.Rows == 1 || ends.Rows == columns),
            given.Name,
            $"{given.Name} must be a lower and an upper end, or a row of those for each of the {columns} columns.");
        return Enumerable.Range(0, columns)
            .Select(column => (Column: column, Lower: ends[column % ends.Rows, 0], Upper: ends[column % ends.Rows, 1]))
            .Where(range => !double.IsNaN(range.Lower) || !double.IsNaN(range.Upper))
            .ToDictionary(range => range.Column, range => (range.Lower, range.Upper));
    }
}
