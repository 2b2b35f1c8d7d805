using Falc.Interop;
using Falc.Solver;
using Falc.Spread;

namespace Falc.Spectral;

/// <summary>
/// Orthonormalizes rows through their Gram matrix, at the speed of a matrix product. Each round turns the rows to that matrix's
/// eigenvectors, which sorts them by length, and so resolves eight more digits of those that were nearly dependent.
/// </summary>
internal sealed class RowBasis(Workspace workspace)
{
    /// <summary>Rows of unit length whose Gram matrix has no smaller eigenvalue are whitened to full accuracy at once.</summary>
    private const double WellApart = 0.1;

    /// <summary>A turn of k unit rows leaves about √k times this in rounding errors.</summary>
    private const double Rounding = 1e-15;

    /// <summary>The square of a shorter row underflows.</summary>
    private const double Shortest = 1e-140;
    private const int MostRounds = 12;
    private const int PanelCells = 1 << 18;
    private readonly NativeContext _context = workspace.Context;
    private readonly NativeBuffer _gram = workspace.NewBuffer();
    private readonly NativeBuffer _map = workspace.NewBuffer();
    private readonly NativeBuffer _vectors = workspace.NewBuffer();
    private readonly NativeBuffer _panel = workspace.NewBuffer();

    public static ArithmeticException Failure() => new("The block of singular vectors could not be orthonormalized.");

    /// <summary>Replaces the rows by orthonormal ones whose span holds them. Random ones make up for those that are dependent.</summary>
    public void Orthonormalize(MatrixView rows, Team sharers)
    {
        using var precision = _context.Rounding(isSingle: false);
        var depth = rows.Rows;
        var gram = _gram.Take(depth, depth);
        var map = _map.Take(depth, depth);
        var scales = _vectors.Take(2 * depth)[..depth];
        var values = _vectors.Take(2 * depth)[depth..];
        var random = new SeededRandom(1 + sharers.Rank);
        for (var round = 0; round < MostRounds; round++)
        {
            FindGram(rows, sharers, gram);
            if (ReplaceLost(rows, gram, round == 0 ? Shortest : Rounding * Math.Sqrt(depth), random))
                FindGram(rows, sharers, gram);
            for (var k = 0; k < depth; k++)
                scales[k] = 1 / Math.Sqrt(gram[k, k]);
            Factors.ScaleRows(scales, gram, gram);
            _context.Copy(gram.T, map);
            Factors.ScaleRows(scales, map, gram);
            workspace.Eigen(gram, values);
            Factors.ScaleRows(scales, gram, gram);
            _context.Copy(gram.T, map);
            var isLast = values[0] > WellApart;
            foreach (ref var value in values)
                value = isLast ? 1 / Math.Sqrt(value) : 1;
            Factors.ScaleRows(values, map, map);
            Apply(map, rows);
            if (isLast)
                return;
        }

        throw Failure();
    }

    /// <summary>Replaces rows by map × rows, a panel at a time.</summary>
    public void Apply(MatrixView map, MatrixView rows)
    {
        var width = Math.Max(1, PanelCells / rows.Rows);
        for (var first = 0; first < rows.Columns; first += width)
        {
            var part = rows.ColumnRange(first, Math.Min(width, rows.Columns - first));
            var before = _panel.Take(part.Rows, part.Columns);
            _context.Copy(part, before);
            _context.Multiply(map, before, part);
        }
    }

    private void FindGram(MatrixView rows, Team sharers, MatrixView gram)
    {
        workspace.Overlap(sharers, rows, rows, gram);
        if (sharers.IsSpread)
            return;

        // Rows that every rank holds whole must stay the same on all, rounding errors included.
        workspace.Team.Agree(rows.Values);
        workspace.Team.Agree(gram.Values);
    }

    private static bool ReplaceLost(MatrixView rows, MatrixView gram, double shortest, SeededRandom random)
    {
        var isAnyLost = false;
        for (var k = 0; k < rows.Rows; k++)
        {
            if (!(gram[k, k] <= shortest * shortest))
                continue;
            isAnyLost = true;
            for (var column = 0; column < rows.Columns; column++)
                rows[k, column] = random.Signed();
        }

        return isAnyLost;
    }
}
