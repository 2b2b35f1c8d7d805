namespace Falc.Interop;

/// <summary>A dense matrix that the native core reads, or forms from robust PCA's data and state, one panel of columns at a time.</summary>
internal readonly unsafe ref struct PanelSource : ISweepable
{
    private readonly MatrixView _matrix;
    private readonly Span<double> _state;
    private readonly Split _split;
    private readonly SourceKind _kind;

    public PanelSource(MatrixView matrix)
    {
        Guard.Require(matrix.Rows > 0);
        _matrix = matrix;
    }

    public PanelSource(MatrixView data, Span<double> state, Split split, SourceKind kind)
        : this(data)
    {
        Guard.Require(data.IsPacked && state.Length == data.Values.Length);
        _state = state;
        _split = split;
        _kind = kind;
    }

    public int Rows => _matrix.Rows;

    public int Columns => _matrix.Columns;

    private bool HasState => _kind != SourceKind.Dense;

    public void Sweep(NativeContext context, MatrixView basis, MatrixView y, MatrixView z)
    {
        Guard.Require(y.IsPacked && y.Rows > 0 && y.Columns == Columns);
        Guard.Require((basis.Rows == 0 || basis.HasShape(y.Rows, Rows)) && (z.Rows == 0 || (z.IsPacked && z.HasShape(y.Rows, Rows))));
        fixed (double* data = _matrix.Values, state = _state, pb = basis.Values, py = y.Values, pz = z.Values)
        {
            var source = At(data, state);
            var rawBasis = basis.At(pb);
            var rawY = y.At(py);
            var rawZ = z.At(pz);
            Guard.Check(
                NativeMethods.falc_source_sweep(context, &source, basis.Rows == 0 ? null : &rawBasis, &rawY, z.Rows == 0 ? null : &rawZ));
        }
    }

    /// <summary>The lower triangle of A Aᵀ.</summary>
    public void Gram(NativeContext context, MatrixView destination)
    {
        Guard.Require(destination.IsPacked && destination.HasShape(Rows, Rows));
        fixed (double* data = _matrix.Values, state = _state, result = destination.Values)
        {
            var source = At(data, state);
            Guard.Check(NativeMethods.falc_source_gram(context, &source, result));
        }
    }

    public void CopyTo(NativeContext context, MatrixView destination)
    {
        Guard.Require(destination.IsPacked && destination.HasShape(Rows, Columns));
        fixed (double* data = _matrix.Values, state = _state, result = destination.Values)
        {
            var source = At(data, state);
            NativeMethods.falc_source_copy(context, &source, result);
        }
    }

    /// <summary>
    /// Moves the state toward the low-rank part, left × right, and sums what the solver decides on. With a basis, right is first
    /// made the basis times this source. It may then be empty, if neither it nor the sums are wanted.
    /// </summary>
    public SplitSums Update(NativeContext context, MatrixView basis, MatrixView left, MatrixView right, double relaxation, Split next)
    {
        var hasBasis = basis.Rows > 0;
        Guard.Require(HasState && left.Rows == Rows && (right.HasShape(left.Columns, Columns) || (hasBasis && right.Rows == 0)));
        Guard.Require(!hasBasis || (basis.HasShape(left.Columns, Rows) && (right.IsPacked || right.Rows == 0)));
        SplitSums sums;
        double none;
        fixed (double* data = _matrix.Values, state = _state, pb = basis.Values, pl = left.Values, pr = right.Values)
        {
            var source = At(data, state);
            var rawBasis = basis.At(pb);
            var rawLeft = left.At(pl);
            var rawRight = right.At(left.Columns == 0 ? &none : pr);
            Guard.Check(NativeMethods.falc_split_update(
                context, &source, hasBasis ? &rawBasis : null, &rawLeft, &rawRight, relaxation, &next, &sums));
        }

        return sums;
    }

    /// <summary>The sums over the multiplier, for the state as it is.</summary>
    public SplitSums Measure(NativeContext context)
    {
        Guard.Require(HasState);
        SplitSums sums;
        fixed (double* data = _matrix.Values, state = _state)
        {
            var source = At(data, state);
            Guard.Check(NativeMethods.falc_split_measure(context, &source, &sums));
        }

        return sums;
    }

    private RawSource At(double* data, double* state) => new(_matrix.At(data), (nint)state, _split, _kind);
}
