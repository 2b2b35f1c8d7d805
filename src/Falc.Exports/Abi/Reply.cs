using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Falc.Exports;

/// <summary>A field before it is handed over. An array's cells begin at <paramref name="Offset"/> bytes into its store.</summary>
internal readonly record struct Field(string Name, RawValue Value, string? Text = null, Array? Store = null, long Offset = 0);

/// <summary>The named values of one answer. Arrays are handed over where they lie. A null gives a field without a value.</summary>
internal sealed class Reply(Dialect dialect)
{
    public List<Field> Fields { get; } = new(32);

    public List<string> Warnings { get; } = [];

    public Reply Number(string name, double? value) => Scalar(name, RawType.Number, value);

    public Reply Count(string name, long? value) => Scalar(name, RawType.Count, value);

    public Reply Flag(string name, bool value) => Scalar(name, RawType.Flag, value ? 1 : 0);

    public Reply Nothing(params ReadOnlySpan<string> names)
    {
        foreach (var name in names)
            Fields.Add(new(name, default));
        return this;
    }

    public Reply Text(string name, string text) => With(new(name, new RawValue { Type = RawType.Text }, text));

    public Reply Vector(string name, IEnumerable<double>? values) => values is null ? Nothing(name) : Vector(name, values.ToArray());

    public Reply Vector(string name, double[] values) => Vector(name, values.AsMemory());

    public Reply Vector(string name, Memory<double> values) => Array(name, RawType.Float64, values, [values.Length], [0]);

    /// <summary>Rows or columns, counted as the caller's language does.</summary>
    public Reply Positions(string name, int[] indices) => dialect.Origin == 0
        ? Array(name, RawType.Int32, indices.AsMemory(), [indices.Length], [0])
        : Vector(name, System.Array.ConvertAll(indices, index => (double)index + dialect.Origin));

    /// <summary>A matrix, or a view of its transpose, or the vector of its one row or column.</summary>
    public Reply Matrix(string name, Matrix? matrix, bool transposed = false, bool asVector = false) => matrix is null ? Nothing(name)
        : asVector ? Vector(name, matrix.Memory)
        : Array(name, RawType.Float64, matrix.Memory, [matrix.Rows, matrix.Columns], transposed ? [1, 0] : [0, 1]);

    public Reply Complex(string name, ComplexMatrix? matrix, bool asVector = false) => matrix is null
        ? Nothing(name)
        : Matrix(name, matrix.Real, asVector: asVector).Matrix($"{name}.Imaginary", matrix.Imaginary, asVector: asVector);

    public Reply Factors(LowRankMatrix factors) =>
        Count("Rank", factors.Rank).Matrix("U", factors.U).Vector("SingularValues", factors.SingularValues).Matrix("V", factors.V);

    /// <summary>An array whose axes, fastest first, have these lengths, shown with some of those axes in this order.</summary>
    public Reply Array<T>(string name, RawType type, Memory<T> cells, ReadOnlySpan<int> lengths, ReadOnlySpan<int> order)
    {
        var value = new RawValue { Type = type, Axes = order.Length };
        for (var axis = 0; axis < order.Length; axis++)
        {
            value.Shape[axis] = lengths[order[axis]];
            value.Strides[axis] = Unsafe.SizeOf<T>();
            foreach (var faster in lengths[..order[axis]])
                value.Strides[axis] *= faster;
        }

        // What is not in an array is borrowed from the caller, and may be gone before the result is.
        var store = MemoryMarshal.TryGetArray<T>(cells, out var segment) ? segment : cells.ToArray();
        return With(new(name, value, null, store.Array, (long)store.Offset * Unsafe.SizeOf<T>()));
    }

    private Reply Scalar(string name, RawType type, double? value) =>
        value is { } number ? With(new(name, new RawValue { Type = type, Number = number })) : Nothing(name);

    private Reply With(Field field)
    {
        Fields.Add(field);
        return this;
    }
}
