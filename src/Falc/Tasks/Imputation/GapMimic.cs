using Falc.Solver;

namespace Falc.Tasks;

/// <summary>
/// Hides a tenth of each column's readings in the pattern of the table's real gaps. Scattered cells would flatter any method that
/// leans on neighbours when the real gaps are long, or on other columns when they all fail together.
/// </summary>
internal sealed class GapMimic
{
    private const int Share = 10;

    /// <summary>A run is cut to this fraction of its column's quota, so that one long gap does not use it all.</summary>
    private const int FewestRuns = 4;
    private const int TriesPerCell = 20;
    private const int FarLonger = 3;
    private const int ShortGap = 12;
    private readonly SeededRandom _random = new(1);
    private readonly Matrix _training;
    private readonly int[] _quotas;
    private readonly int[] _taken;

    private GapMimic(Matrix table)
    {
        _training = Matrix.FromColumnMajor(table.Values, table.Rows, table.Columns);
        _quotas = new int[table.Columns];
        _taken = new int[table.Columns];
        for (var column = 0; column < table.Columns; column++)
            _quotas[column] = (table.Rows - (int)Interop.Vectors.TallyOf(table.Column(column), 0).MissingCount + (Share / 2)) / Share;
    }

    /// <summary>
    /// A copy of the table with more cells missing. Without an order, empty rows stay empty, and so are no gaps to mimic.
    /// </summary>
    public static Matrix Hide(Matrix table, bool isOrdered)
    {
        var mimic = new GapMimic(table);
        var outages = Outages(table, isOrdered ? new bool[table.Rows] : Recipe.EmptyRows(table));
        int[] lengths = [.. outages.SelectMany(outage => outage).Select(run => run.Length).DefaultIfEmpty(1)];
        mimic.Repeat(outages);

        // A column without gaps of its own borrows the lengths of the others'.
        for (var column = 0; column < table.Columns; column++)
        {
            for (var tries = TriesPerCell * mimic._quotas[column]; tries > 0 && mimic.HasRoom(column); tries--)
                mimic.HideRun(column, mimic._random.Below(table.Rows), lengths[mimic._random.Below(lengths.Length)]);
        }

        return mimic._training;
    }

    /// <summary>The longest gap that is far longer than the runs that can be hidden in its column; null if there is none.</summary>
    public static (int Column, int Length)? UntestedGap(Matrix table)
    {
        var quotas = new GapMimic(table)._quotas;
        return Outages(table, new bool[table.Rows]).SelectMany(outage => outage)
            .Where(run => run.Length > Math.Max(ShortGap, FarLonger * quotas[run.Column] / FewestRuns))
            .Select(run => ((int Column, int Length)?)run)
            .MaxBy(run => run!.Value.Length);
    }

    /// <summary>The runs of missing cells, grouped by the row in which they start.</summary>
    private static List<List<(int Column, int Length)>> Outages(Matrix table, bool[] isLeftOut)
    {
        var byStart = new List<(int, int)>?[table.Rows];
        for (var column = 0; column < table.Columns; column++)
        {
            var cells = table.Column(column);
            for (var row = 0; row < cells.Length; row++)
            {
                var start = row;
                while (row < cells.Length && double.IsNaN(cells[row]) && !isLeftOut[row])
                    row++;
                if (row > start)
                    (byStart[start] ??= []).Add((column, row - start));
            }
        }

        return [.. byStart.OfType<List<(int, int)>>()];
    }

    private bool HasRoom(int column) => _taken[column] < _quotas[column];

    private void Repeat(List<List<(int Column, int Length)>> outages)
    {
        for (var tries = (long)TriesPerCell * _quotas.Sum(); tries > 0 && outages.Count > 0; tries--)
        {
            var pick = _random.Below(outages.Count);
            if (!outages[pick].Exists(run => HasRoom(run.Column)))
            {
                outages[pick] = outages[^1];
                outages.RemoveAt(outages.Count - 1);
                continue;
            }

            // Columns that failed together do so again, up to twice their quota.
            var start = _random.Below(_training.Rows);
            foreach (var (column, length) in outages[pick])
            {
                if (_taken[column] < 2 * _quotas[column])
                    HideRun(column, start, length);
            }
        }
    }

    private void HideRun(int column, int start, int length)
    {
        var count = Math.Min(Math.Min(length, Math.Max(1, _quotas[column] / FewestRuns)), _training.Rows - start);
        foreach (ref var cell in _training.Column(column).Slice(start, count))
        {
            _taken[column] += double.IsNaN(cell) ? 0 : 1;
            cell = double.NaN;
        }
    }
}
