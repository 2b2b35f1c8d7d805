using System.Text.Json;

namespace Falc.IO.Problems;

/// <summary>A value in a problem file with its JSON path, so that every error can say where it is.</summary>
internal sealed record JsonPlace(string File, string Path, JsonElement Value)
{
    public JsonValueKind Kind => Value.ValueKind;

    public MatrixFormatException Error(string cause, Exception? inner = null) => new(File, $"{Path}: {cause}", inner);

    /// <summary>Requires an object with no keys but these.</summary>
    public JsonPlace WithKeys(params string[] allowed)
    {
        Expect(JsonValueKind.Object, "an object");
        var seen = new HashSet<string>();
        foreach (var property in Value.EnumerateObject())
        {
            var place = new JsonPlace(File, $"{Path}.{property.Name}", property.Value);
            if (!allowed.Contains(property.Name))
                throw place.Error($"unknown key. The keys here are {string.Join(", ", allowed)}.");
            if (!seen.Add(property.Name))
                throw place.Error("the key is given twice.");
        }

        return this;
    }

    /// <summary>A key's value; null when it is absent or JSON's null.</summary>
    public JsonPlace? Optional(string key) =>
        Expect(JsonValueKind.Object, "an object").TryGetProperty(key, out var value) && value.ValueKind != JsonValueKind.Null
            ? new JsonPlace(File, $"{Path}.{key}", value)
            : null;

    public JsonPlace Required(string key) => Optional(key) ?? throw Error($"the key '{key}' is missing.");

    public JsonPlace[] Items() =>
        [.. Expect(JsonValueKind.Array, "a list").EnumerateArray().Select((item, index) => new JsonPlace(File, $"{Path}[{index}]", item))];

    public string Text() => Expect(JsonValueKind.String, "text").GetString()!;

    public double Number() => Expect(JsonValueKind.Number, "a number").TryGetDouble(out var number) && double.IsFinite(number)
        ? number
        : throw Error("the number is too large for double precision.");

    public bool Flag() => Kind == JsonValueKind.True || Expect(JsonValueKind.False, "true or false").GetBoolean();

    public double NotNegative() => Number() >= 0 ? Number() : throw Error($"{Value.GetRawText()} is negative.");

    public int Count() => Number() is >= 1 and <= int.MaxValue and var count && double.IsInteger(count)
        ? (int)count
        : throw Error($"{Value.GetRawText()} is not a whole number from 1 to {int.MaxValue}.");

    /// <summary>[rows, columns], or [rows] for one column.</summary>
    public (int Rows, int Columns) Shape() => Items() switch
    {
        [var rows] => (rows.Count(), 1),
        [var rows, var columns] => (rows.Count(), columns.Count()),
        _ => throw Error("a shape is [rows, columns]."),
    };

    public T Choice<T>(string what, IReadOnlyDictionary<string, T> choices) => choices.TryGetValue(Text(), out var choice)
        ? choice
        : throw Error($"{MatrixFormatException.Quote(Text())} is not a known {what}. Choose from {string.Join(", ", choices.Keys)}.");

    /// <summary>Runs a step, and puts this place on the error when the library or a file refuses it.</summary>
    public T Blame<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception failure) when (failure is ArgumentException or IOException
            or UnauthorizedAccessException or InsufficientMemoryException
            or OverflowException || (failure is MatrixFormatException other && other.Path != File))
        {
            throw Error(failure.Message.Split(" (Parameter '")[0], failure);
        }
    }

    private JsonElement Expect(JsonValueKind kind, string what) =>
        Kind == kind ? Value : throw Error($"{what} is needed here, not {MatrixFormatException.Quote(Value.GetRawText())}.");
}
