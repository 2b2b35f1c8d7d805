namespace Falc.Interop;

/// <summary>
/// The Cholesky factor of diag + Σ weight · g gᵀ over the lines g of a sparse matrix, for one pattern and any values. The
/// positions are eliminated in their own order.
/// </summary>
internal sealed unsafe class SparseCholesky
{
    private readonly SparsePattern _byLine;
    private readonly SparsePattern _byPosition;
    private readonly int[] _parents;
    private SparsePattern? _rows;
    private SparsePattern? _columns;
    private double[] _below = [];
    private double[] _diagonal = [];

    /// <summary>Counts the factor's cells and the work for them, and gives up at a limit on the cells.</summary>
    public SparseCholesky(int lines, int size, ReadOnlySpan<int> lineOf, ReadOnlySpan<int> positionOf, long mostCells)
    {
        _byLine = new SparsePattern(lines, size, lineOf, positionOf);
        _byPosition = new SparsePattern(size, lines, positionOf, lineOf);
        _parents = new int[size];
        var counts = new int[size];
        var cells = 0L;
        var isWhole = VisitCells((_, column) =>
        {
            Work += counts[column]++;
            return ++cells <= mostCells;
        });
        Cells = cells;
        Work = isWhole ? Work : double.PositiveInfinity;
    }

    /// <summary>The cells of the factor below its diagonal.</summary>
    public long Cells { get; }

    /// <summary>The multiply-adds of the elimination; infinite when the factor is over the limit.</summary>
    public double Work { get; private set; }

    /// <summary>False when the matrix is not positive definite beyond rounding error.</summary>
    public bool TryFactor(NativeContext context, ReadOnlySpan<double> values, ReadOnlySpan<double> weights, ReadOnlySpan<double> diagonal)
    {
        Guard.Require(double.IsFinite(Work) && values.Length == _byLine.Count);
        Guard.Require(weights.Length == _byLine.Lines && diagonal.Length == _parents.Length);
        if (_rows is null)
            BuildPattern();
        diagonal.CopyTo(_diagonal);
        using var byLine = _byLine.Pin();
        using var byPosition = _byPosition.Pin();
        using var rows = _rows!.Pin();
        using var columns = _columns!.Pin();
        fixed (double* pv = values, pw = weights, below = _below, pd = _diagonal)
        {
            var gram = new RawGram(byLine.Raw, byPosition.Raw, (nint)pv, (nint)pw);
            return Guard.Check(NativeMethods.falc_sparse_cholesky(context, &gram, &rows.Raw, &columns.Raw, below, pd));
        }
    }

    /// <summary>Replaces x by the inverse of the factorized matrix times x.</summary>
    public void Solve(Span<double> x)
    {
        Guard.Require(_columns is not null && x.Length == _diagonal.Length);
        using var columns = _columns!.Pin();
        fixed (double* below = _below, pd = _diagonal, px = x)
            NativeMethods.falc_sparse_solve(&columns.Raw, below, pd, px);
    }

    /// <summary>
    /// Visits the factor's cells row by row, and builds the elimination tree on the way. A row has the cells on the tree's paths from
    /// the first position of each of its lines.
    /// </summary>
    private bool VisitCells(Func<int, int, bool> visit)
    {
        var firsts = new int[_byLine.Lines];
        var seenIn = new int[_parents.Length];
        Array.Fill(firsts, -1);
        Array.Fill(_parents, -1);
        for (var row = 0; row < _parents.Length; row++)
        {
            seenIn[row] = row;
            for (var slot = _byPosition.Start(row); slot < _byPosition.Start(row + 1); slot++)
            {
                ref var first = ref firsts[_byPosition.Position(slot)];
                first = first < 0 ? row : first;
                for (var column = first; seenIn[column] != row; column = _parents[column])
                {
                    seenIn[column] = row;
                    _parents[column] = _parents[column] < 0 ? row : _parents[column];
                    if (!visit(row, column))
                        return false;
                }
            }
        }

        return true;
    }

    /// <summary>Lists the cells by column and by row, each in rising order.</summary>
    private void BuildPattern()
    {
        var size = _parents.Length;
        var (rows, columns) = (new int[Cells], new int[Cells]);
        var count = 0;
        VisitCells((row, column) =>
        {
            rows[count] = row;
            columns[count++] = column;
            return true;
        });
        _columns = new SparsePattern(size, size, columns, rows);
        for (var column = 0; column < size; column++)
        {
            for (var slot = _columns.Start(column); slot < _columns.Start(column + 1); slot++)
                (rows[slot], columns[slot]) = (_columns.Position(slot), column);
        }

        _rows = new SparsePattern(size, size, rows, columns);
        _below = new double[Cells];
        _diagonal = new double[size];
    }
}
