namespace Falc.Exports.Operations;

/// <summary>Finds the cells that the rest of a table does not explain.</summary>
internal static class AnomalyOperation
{
    public static void Run(Call call)
    {
        var given = call.Arguments;
        var isVector = given.Required("table").Axes == 1;
        var table = given.Dense("table");
        var (period, threshold) = (given.Count(nameof(AnomalyOptions.Period)), given.Number(nameof(AnomalyOptions.Threshold)));
        var options = new AnomalyOptions(call.TaskOptions()) { Period = period, Threshold = threshold };
        var result = AnomalyDetection.Solve(table, options, call.Cancellation);
        var found = result.Anomalies;
        call.Answer(result)
            .Positions("Anomalies.Row", [.. found.Select(cell => cell.Row)])
            .Positions("Anomalies.Column", [.. found.Select(cell => cell.Column)])
            .Vector("Anomalies.Value", found.Select(cell => table[cell.Row, cell.Column]))
            .Vector("Anomalies.Expected", found.Select(cell => result.Expected[cell.Row, cell.Column]))
            .Vector("Anomalies.Score", found.Select(cell => cell.Score))
            .Matrix(nameof(result.Expected), result.Expected, asVector: isVector)
            .Matrix(nameof(result.Scores), result.Scores, asVector: isVector)
            .Vector(nameof(result.RowScores), result.RowScores)
            .Number(nameof(result.Threshold), result.Threshold)
            .Number(nameof(result.ExpectedFalseAlarms), result.ExpectedFalseAlarms)
            .Count(nameof(result.Period), result.Period)
            .Count(nameof(result.Rank), result.Rank)
            .Number(nameof(result.UnexplainedShare), result.UnexplainedShare);
    }
}
