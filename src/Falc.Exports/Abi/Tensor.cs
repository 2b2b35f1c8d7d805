using System.Numerics;
using System.Runtime.CompilerServices;
using Falc.Interop;

namespace Falc.Exports;

/// <summary>A caller's strided array. Axes beyond its own have length 1, so a vector is one column.</summary>
internal sealed unsafe class Tensor
{
    /// <summary>A transposing copy walks this many lines at once, which stay in the first cache.</summary>
    private const int Tile = 32;

    /// <summary>From this many cells on, the core's threads pay for a transposing copy.</summary>
    private const int ManyCells = 1 << 19;
    private readonly RawValue _raw;

    public Tensor(string name, RawValue raw)
    {
        Require.That(raw.Axes is >= 0 and <= RawAxes.Most, name, $"{name} has {raw.Axes} axes, and the most is {RawAxes.Most}.");
        for (var axis = 0; axis < RawAxes.Most; axis++)
        {
            (raw.Shape[axis], raw.Strides[axis]) = axis < raw.Axes ? (raw.Shape[axis], raw.Strides[axis]) : (1, 0);
            if (raw.Shape[axis] is < 0 or > int.MaxValue)
                throw new ArgumentException($"{name} has an axis of length {raw.Shape[axis]}, outside 0 to {int.MaxValue}.", name);
            Count *= raw.Shape[axis];
        }

        Require.That(raw.Data != null || Count == 0, name, $"{name} has a null pointer for its data.");
        Name = name;
        _raw = raw;
    }

    public string Name { get; }

    public double Count { get; } = 1;

    public int Axes => _raw.Axes;

    public RawType Type => _raw.Type;

    public int Rows => Length(0);

    public int Columns => Length(1);

    /// <summary>Whether only its transpose can be used in place.</summary>
    public bool IsRowMajor => Axes == 2 && !IsPacked<double>(RawType.Float64) && Transposed.IsPacked<double>(RawType.Float64);

    public Tensor Transposed => Axes <= 2 ? Permuted(1, 0) : throw NotMatrix();

    public int Length(int axis) => (int)_raw.Shape[axis];

    /// <summary>A view with these of its axes, in this order. Of any other axis it keeps the first entry.</summary>
    public Tensor Permuted(params ReadOnlySpan<int> order)
    {
        var raw = _raw with { Axes = order.Length };
        for (var axis = 0; axis < order.Length; axis++)
            (raw.Shape[axis], raw.Strides[axis]) = (_raw.Shape[order[axis]], _raw.Strides[order[axis]]);
        return new Tensor(Name, raw);
    }

    /// <summary>A view of every so many entries along an axis, from a first one.</summary>
    public Tensor Sliced(int axis, int first, int count, int step = 1)
    {
        var raw = _raw with { Data = _raw.Data + (first * _raw.Strides[axis]) };
        (raw.Shape[axis], raw.Strides[axis]) = (count, step * _raw.Strides[axis]);
        return new Tensor(Name, raw);
    }

    /// <summary>The caller's own memory if that holds aligned doubles column by column, and else a copy.</summary>
    public Matrix ToMatrix()
    {
        if (Axes > 2)
            throw NotMatrix();
        if (Count <= Array.MaxLength && IsPacked<double>(RawType.Float64))
            return Matrix.Wrap(new BorrowedMemory<double>((double*)_raw.Data, (int)Count).Memory, Rows, Columns);
        MemoryBudget.RequireCells((long)Count, copies: 1, $"A copy of {Name}");
        var matrix = Matrix.Uninitialized(Rows, Columns);
        if (Count >= ManyCells && IsRowMajor)
        {
            using var context = new NativeContext(Environment.ProcessorCount);
            context.Copy(Transposed.ToMatrix().View.T, matrix.View);
        }
        else
        {
            CopyTo(matrix.Values);
        }

        return matrix;
    }

    /// <summary>The entries of one row or one column.</summary>
    public Memory<double> ToVector() => Axes <= 2 && (Math.Min(Rows, Columns) <= 1)
        ? ToMatrix().Memory
        : throw new ArgumentException($"{Name} is {Rows}×{Columns}, and must be a vector.", Name);

    /// <summary>Whole numbers from <paramref name="least"/> up to a limit, less the number that the caller counts from.</summary>
    public ReadOnlyMemory<int> ToIndices(int origin, int limit, int least = 0)
    {
        if (origin == 0 && Axes == 1 && IsPacked<int>(RawType.Int32))
        {
            var own = new BorrowedMemory<int>((int*)_raw.Data, Rows).Memory;
            if (own.IsEmpty || (limit > least && !own.Span.ContainsAnyExceptInRange(least, limit - 1)))
                return own;
        }

        var values = ToVector().Span;
        var indices = new int[values.Length];
        for (var k = 0; k < values.Length; k++)
        {
            var index = values[k] - origin;
            indices[k] = index >= least && index < limit && double.IsInteger(index)
                ? (int)index
                : throw new ArgumentException(
                    $"{Name} has {Require.Text(values[k])}, which is no whole number from {least + origin} to {limit - 1L + origin}.",
                    Name);
        }

        return indices;
    }

    /// <summary>Converts every entry, with the first axis running fastest.</summary>
    public void CopyTo<T>(Span<T> destination)
        where T : INumberBase<T>
    {
        switch (Type)
        {
            case RawType.Float64:
                Gather<double, T>(destination);
                break;
            case RawType.Float32:
                Gather<float, T>(destination);
                break;
            case RawType.Int64:
                Gather<long, T>(destination);
                break;
            case RawType.Int32:
                Gather<int, T>(destination);
                break;
            case RawType.UInt16:
                Gather<ushort, T>(destination);
                break;
            default:
                Gather<byte, T>(destination);
                break;
        }
    }

    private ArgumentException NotMatrix() => new($"{Name} has {Axes} axes, and a matrix has two. Reshape it first.", Name);

    private bool IsPacked<T>(RawType type)
        where T : unmanaged =>
        Type == type && (nuint)_raw.Data % (nuint)sizeof(T) == 0
        && (Rows <= 1 || _raw.Strides[0] == sizeof(T)) && (Columns <= 1 || _raw.Strides[1] == (long)sizeof(T) * Rows);

    private void Gather<TFrom, TTo>(Span<TTo> destination)
        where TFrom : unmanaged, INumberBase<TFrom>
        where TTo : INumberBase<TTo>
    {
        var (rows, columns) = (Rows, Columns);
        var (down, across) = (_raw.Strides[0], _raw.Strides[1]);
        var tile = Math.Abs(down) > Math.Abs(across) ? Tile : rows;
        for (var page = 0; page < Length(2) * Length(3); page++)
        {
            var plane = _raw.Data + (page % Length(2) * _raw.Strides[2]) + (page / Length(2) * _raw.Strides[3]);
            for (var top = 0; top < rows; top += Math.Min(tile, rows - top))
            {
                for (var column = 0; column < columns; column++)
                {
                    var from = plane + (top * down) + (column * across);
                    var to = destination.Slice((((page * columns) + column) * rows) + top, Math.Min(tile, rows - top));
                    for (var k = 0; k < to.Length; k++)
                        to[k] = TTo.CreateSaturating(Unsafe.ReadUnaligned<TFrom>(from + (k * down)));
                }
            }
        }
    }
}
