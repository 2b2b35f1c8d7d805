using System.Text;
using Falc.IO.Storage;
using Falc.Spread;

namespace Falc.IO.Spread;

/// <summary>Turns the cells that each rank has read from its share of a list into the cells of its slice.</summary>
internal static class CellExchange
{
    /// <summary>Slices are cut from this many equal runs of lines for each rank.</summary>
    private const int RunsForEach = 256;

    /// <summary>In completion, a line's factors take about as much memory and time as this many cells.</summary>
    private const double LineCells = 10;

    /// <summary>No text holds this character, so it can end an ID.</summary>
    private const char IdEnd = '\0';
    private const int MessageLength = 1 << 22;

    /// <summary>All ranks' IDs, in the order in which the whole list first has them. Indices of the own IDs become theirs.</summary>
    public static List<string> JoinIds(Team team, List<string> own, Span<int> indices)
    {
        var all = new List<string>();
        var places = new Dictionary<string, int>(StringComparer.Ordinal);

        // The first rank that still has unknown IDs tells some of them, until none has any.
        for (var next = 0; team.FirstOf(Unknown(ref next)) is { } told;)
        {
            foreach (var id in told[..^1].Split(IdEnd))
            {
                places[id] = all.Count;
                all.Add(id);
            }
        }

        var map = own.ConvertAll(id => places[id]);
        foreach (ref var index in indices)
            index = map[index];
        return all;

        string? Unknown(ref int next)
        {
            while (next < own.Count && places.ContainsKey(own[next]))
                next++;
            var text = new StringBuilder();
            for (var k = next; k < own.Count && text.Length < MessageLength; k++)
            {
                if (!places.ContainsKey(own[k]))
                    text.Append(own[k]).Append(IdEnd);
            }

            return text.Length > 0 ? text.ToString() : null;
        }
    }

    /// <summary>Sends each cell to the rank that holds its line. Those of one line stay in the order of the file.</summary>
    public static (SparseMatrix Cells, Slice Slice) Distribute(Source source, SparseMatrix read)
    {
        var team = source.Team;
        var starts = Starts(source, read);
        var slice = Slice.Even(team, read.Rows, read.Columns) with
        {
            First = starts[team.Rank],
            Count = starts[team.Rank + 1] - starts[team.Rank],
        };
        var sent = Sorted(read, slice.IsTall, starts);
        var received = new Cell[team.Size][];
        var count = new int[1];
        for (var shift = 0; shift < team.Size; shift++)
        {
            var (to, from) = ((team.Rank + shift) % team.Size, (team.Rank + team.Size - shift) % team.Size);
            team.Pass<int>(shift, [sent[to].Length], count);
            source.RequireSparse(0, 0, count[0]);
            team.Pass<Cell>(shift, sent[to], received[from] = new Cell[count[0]]);
            sent[to] = [];
        }

        var total = received.Sum(cells => (long)cells.Length);
        source.RequireSparse(0, 0, total);
        var (rows, columns, values) = (new int[total], new int[total], new double[total]);
        foreach (var (k, cell) in received.SelectMany(cells => cells).Index())
            (rows[k], columns[k], values[k]) = (cell.Row - slice.FirstRow, cell.Column - slice.FirstColumn, cell.Value);
        return (new SparseMatrix(slice.OwnRows, slice.OwnColumns, rows, columns, values), slice);
    }

    /// <summary>Each rank's first line, and the end. The first rank always has a line.</summary>
    private static int[] Starts(Source source, SparseMatrix read)
    {
        var (team, length) = (source.Team, Math.Max(read.Rows, read.Columns));
        var width = ((Math.Max(length, 1) - 1) / (RunsForEach * team.Size)) + 1;
        var weights = new double[((long)length + width - 1) / width];
        foreach (var line in !source.Options.StaysSparse ? [] : read.Rows > read.Columns ? read.RowIndices : read.ColumnIndices)
            weights[line / width]++;
        team.Sum(weights);
        var total = weights.Sum() + (LineCells * width * weights.Length);
        var starts = new int[team.Size + 1];
        var before = 0.0;
        for (var run = 0; run < weights.Length; run++)
        {
            starts.AsSpan(1 + (int)(before / total * team.Size)).Fill((int)Math.Min(length, (run + 1L) * width));
            before += weights[run] + (LineCells * width);
        }

        return starts;
    }

    private static Cell[][] Sorted(SparseMatrix read, bool isTall, int[] starts)
    {
        var owners = new int[read.Count];
        var counts = new int[starts.Length - 1];
        for (var k = 0; k < owners.Length; k++)
        {
            var line = isTall ? read.RowIndices[k] : read.ColumnIndices[k];
            var owner = Array.BinarySearch(starts, line) is var found && found < 0 ? ~found - 1 : found;
            while (starts[owner + 1] == line)
                owner++;
            counts[owners[k] = owner]++;
        }

        var sorted = Array.ConvertAll(counts, count => new Cell[count]);
        for (var k = owners.Length - 1; k >= 0; k--)
            sorted[owners[k]][--counts[owners[k]]] = new Cell(read.RowIndices[k], read.ColumnIndices[k], read.Values[k]);
        return sorted;
    }

    private readonly record struct Cell(int Row, int Column, double Value);
}
