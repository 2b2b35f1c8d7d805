using Falc.Interop;

namespace Falc.Spread;

/// <summary>A rank's part of a matrix: a run of lines along the longer side. One process has them all.</summary>
/// <param name="Team">The ranks, whose slices follow each other.</param>
/// <param name="Rows">The rows of the whole matrix.</param>
/// <param name="Columns">Its columns.</param>
/// <param name="IsTall">Whether the lines are rows.</param>
/// <param name="First">This rank's first line.</param>
/// <param name="Count">Its number of lines, which may be zero.</param>
internal sealed record Slice(Team Team, int Rows, int Columns, bool IsTall, int First, int Count)
{
    public int ShortSide => IsTall ? Columns : Rows;

    public int LongSide => IsTall ? Rows : Columns;

    public long Cells => (long)Rows * Columns;

    public int FirstRow => IsTall ? First : 0;

    public int FirstColumn => IsTall ? 0 : First;

    public int OwnRows => IsTall ? Count : Rows;

    public int OwnColumns => IsTall ? Columns : Count;

    /// <summary>Those who share a column, and those who share a row.</summary>
    public Team AlongColumns => IsTall ? Team : Team.Alone;

    public Team AlongRows => IsTall ? Team.Alone : Team;

    public static Slice Whole(int rows, int columns) => Even(Team.Alone, rows, columns);

    /// <summary>Slices that differ by at most one line, the longer ones first.</summary>
    public static Slice Even(Team team, int rows, int columns)
    {
        var (each, left) = Math.DivRem(Math.Max(rows, columns), team.Size);
        return new(team, rows, columns, rows > columns, (each * team.Rank) + Math.Min(left, team.Rank), each + (team.Rank < left ? 1 : 0));
    }

    /// <summary>The matrix of which every rank has given a part, of this size here.</summary>
    public static Slice Join(Team team, int rows, int columns, bool spreadsColumns)
    {
        if (!team.IsSpread)
            return Whole(rows, columns);
        var (count, shortSide) = spreadsColumns ? (columns, rows) : (rows, columns);
        team.RequireSame("data", "number of columns", shortSide);
        var (first, total) = team.Place(count);
        Require.That(total <= Array.MaxLength, "data", $"The ranks hold {total} rows, past the limit of {Array.MaxLength}.");
        Require.That(
            total >= shortSide || total == 0,
            "data",
            $"The ranks hold {total} rows of {shortSide} columns. Spread the longer side: give each rank rows of the transpose.");
        return new(
            team, spreadsColumns ? shortSide : (int)total, spreadsColumns ? (int)total : shortSide, !spreadsColumns, (int)first, count);
    }

    public Slice Transposed() => this with { Rows = Columns, Columns = Rows, IsTall = !IsTall };

    /// <summary>This rank's cells with a column for each line.</summary>
    public MatrixView Wide(Matrix own) => IsTall ? own.View.T : own.View;

    public bool Holds(int row, int column) => (uint)((IsTall ? row : column) - First) < (uint)Count;

    /// <summary>Some cells of the whole matrix, for every rank.</summary>
    public double[] Gather(Matrix own, int count, Func<int, (int Row, int Column)> placeOf)
    {
        var cells = new double[count];
        for (var k = 0; k < count; k++)
        {
            var (row, column) = placeOf(k);
            cells[k] = Holds(row, column) ? own[row - FirstRow, column - FirstColumn] : 0;
        }

        Team.Sum(cells);
        return cells;
    }

    /// <summary>A figure for every column of the whole matrix, from one for each of this rank's.</summary>
    public double[] ForAllColumns(double[] own) => AlongRows.IsSpread ? Team.Concatenate(own) : own;
}
