using System.Text;

namespace Falc.Exports;

/// <summary>A call's named values. Names match whatever their case and underscores, and a dot joins a group's name to a member's.</summary>
internal sealed unsafe class Arguments
{
    private const string Automatic = "auto";
    private readonly Dictionary<string, (string Name, RawValue Value)> _given = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<string> _asked = [];

    public Arguments(RawValue* values, int count)
    {
        Require.That(count == 0 || (count > 0 && values != null), nameof(count), $"There are {count} arguments, and no list of them.");
        for (var k = 0; k < count; k++)
        {
            var value = values[k];
            ReadOnlySpan<byte> bytes = value.Name;
            var name = Encoding.UTF8.GetString(bytes.IndexOf((byte)0) is >= 0 and var end ? bytes[..end] : bytes);
            if (value.Type is < RawType.None or > RawType.Bool)
                throw new ArgumentException($"{name} has the unknown type {(int)value.Type}.");

            // A single number is read as an array without axes.
            if (value.Type is RawType.Number or RawType.Count or RawType.Flag)
                value = value with { Type = RawType.Float64, Axes = 0, Data = (byte*)&values[k].Number };
            if (value.Type != RawType.None && !_given.TryAdd(name.Replace("_", "", StringComparison.Ordinal), (name, value)))
                throw new ArgumentException($"{name} is given twice.");
        }

        Dialect = new Dialect(Choice("Language", Language.C, ("c", Language.C), ("python", Language.Python), ("matlab", Language.Matlab)));
        _asked.Clear();
    }

    public Dialect Dialect { get; }

    /// <summary>The cells of all arrays. A sparse matrix may stand for any number of them.</summary>
    public double Cells => _given.Sum(entry => entry.Key.EndsWith(".Shape", StringComparison.OrdinalIgnoreCase)
        ? double.PositiveInfinity
        : ArrayOf(entry.Value.Name, entry.Value.Value)?.Count ?? 0);

    /// <summary>Looks for an argument without asking for it.</summary>
    public bool IsGiven(string name) => _given.ContainsKey(name);

    public bool Has(string name) => Find(name) is not null;

    public bool IsAuto(string name) => Find(name) is { Type: RawType.Text } && Text(name) == Automatic;

    /// <summary>A number; null when it is absent or, where that is allowed, "auto".</summary>
    public double? Number(string name, bool orAuto = false)
    {
        if (Find(name) is not { } value || (orAuto && IsAuto(name)))
            return null;
        return ArrayOf(name, value) is { Count: 1 } array && !IsComplex(name)
            ? array.ToVector().Span[0]
            : throw Wrong(name, orAuto ? $"a number or {Dialect.Quote(Automatic)}" : "a number");
    }

    public int? Count(string name) => Number(name) switch
    {
        null => null,
        >= 0 and <= int.MaxValue and { } count when double.IsInteger(count) => (int)count,
        _ => throw Wrong(name, $"a whole number from 0 to {int.MaxValue}"),
    };

    public bool? Flag(string name) => Find(name) is { Type: RawType.Text } || Number(name) is not (null or 0 or 1)
        ? throw Wrong(name, "true or false")
        : Number(name) is { } value ? value == 1 : null;

    public string? Text(string name) => Find(name) switch
    {
        null => null,
        { Type: RawType.Text } value when value.Shape[0] == 0 => "",
        { Type: RawType.Text } value when value.Data != null && value.Shape[0] is > 0 and <= int.MaxValue =>
            Encoding.UTF8.GetString(value.Data, (int)value.Shape[0]),
        _ => throw Wrong(name, "text"),
    };

    public T Choice<T>(string name, T usual, params (string Word, T Value)[] choices)
    {
        if (Text(name) is not { } word)
            return usual;
        return Array.FindIndex(choices, choice => choice.Word.Equals(word, StringComparison.OrdinalIgnoreCase)) is >= 0 and var found
            ? choices[found].Value
            : throw new ArgumentException($"{name} is '{word}', and must be {string.Join(" or ", choices.Select(c => c.Word))}.", name);
    }

    public bool IsSparse(string name) => Has($"{name}.Shape");

    public bool IsComplex(string name) => Has($"{name}.Imaginary") || Has($"{name}.Values.Imaginary");

    /// <summary>A dense, real array; null when it is absent.</summary>
    public Tensor? Optional(string name) => Has(name) || IsSparse(name) ? Required(name) : null;

    public Tensor Required(string name) => IsComplex(name) ? throw Wrong(name, "real, not complex") : Part(name);

    /// <summary>A real matrix. The cells that a sparse one does not list are zero.</summary>
    public Matrix Dense(string name) => IsSparse(name) && !IsComplex(name) ? Sparse(name).ToDense() : Required(name).ToMatrix();

    /// <summary>The real or the imaginary parts of a dense array.</summary>
    public Tensor Part(string name, bool imaginary = false)
    {
        var key = imaginary ? $"{name}.Imaginary" : name;
        return Find(key) is not { } value
            ? throw (IsSparse(name) ? Wrong(name, "dense") : new ArgumentException($"{name} is missing.", name))
            : ArrayOf(name, value) ?? throw Wrong(name, "an array of numbers");
    }

    /// <summary>The real or the imaginary parts of a matrix whose cells are listed.</summary>
    public SparseMatrix Sparse(string name, bool imaginary = false)
    {
        if (Required($"{name}.Shape").ToIndices(0, int.MaxValue).Span is not [var rows, var columns])
            throw Wrong($"{name}.Shape", "the numbers of rows and columns");
        return new SparseMatrix(
            rows,
            columns,
            Required($"{name}.Rows").ToIndices(Dialect.Origin, rows),
            Required($"{name}.Columns").ToIndices(Dialect.Origin, columns),
            Part($"{name}.Values", imaginary).ToVector());
    }

    /// <summary>A real or complex matrix. With <paramref name="hasGaps"/>, the cells that a sparse one does not list are missing.</summary>
    public ComplexMatrix Complex(string name, bool hasGaps = false)
    {
        Matrix Half(bool imaginary) => !IsSparse(name) ? Part(name, imaginary).ToMatrix()
            : hasGaps ? Sparse(name, imaginary).WithGaps()
            : Sparse(name, imaginary).ToDense();
        var real = Half(imaginary: false);
        return new ComplexMatrix(real, IsComplex(name) ? Half(imaginary: true) : new Matrix(real.Rows, real.Columns));
    }

    public void AllowOneOf(params string[] names)
    {
        if (Array.FindAll(names, Has) is [var first, var second, ..])
            throw new ArgumentException($"Give {Dialect.Option(first)} or {Dialect.Option(second)}, not both.");
    }

    /// <summary>Refuses an argument that the operation has not asked for.</summary>
    public void RequireAllAsked()
    {
        static string GroupOf(string name) => name.IndexOf('.', StringComparison.Ordinal) is >= 0 and var dot ? name[..dot] : name;
        foreach (var (key, (name, _)) in _given)
        {
            var group = GroupOf(key);
            if (group.Equals(nameof(Language), StringComparison.OrdinalIgnoreCase) || _asked.Exists(asked => IsIn(asked, group)))
                continue;
            var known = _asked.Select(GroupOf).Distinct().Select(Dialect.Option);
            throw new ArgumentException($"There is no option '{GroupOf(name)}' here. The names are {string.Join(", ", known)}.");
        }
    }

    private static bool IsIn(string name, string group) =>
        name.StartsWith(group, StringComparison.OrdinalIgnoreCase) && (name.Length == group.Length || name[group.Length] == '.');

    private static ArgumentException Wrong(string name, string needed) => new($"{name} must be {needed}.", name);

    private static Tensor? ArrayOf(string name, RawValue value) => value.Type >= RawType.Float64 ? new Tensor(name, value) : null;

    private RawValue? Find(string name)
    {
        _asked.Add(name);
        return _given.TryGetValue(name, out var entry) ? entry.Value : null;
    }
}
