namespace Falc.Exports;

/// <summary>A warm start as a group of plain values. Its last part, which is the large one, crosses without a copy.</summary>
internal static class WarmStarts
{
    private const string Group = nameof(SolverOptions.WarmStart);
    private const string Kind = $"{Group}.Kind";
    private const string Lengths = $"{Group}.Lengths";
    private const string Head = $"{Group}.Head";
    private const string Tail = $"{Group}.Tail";
    private const string Transposed = $"{Group}.Transposed";

    /// <summary>Whether the caller's warm start is that of the transposed problem; null without one.</summary>
    public static bool? IsTransposed(Arguments arguments) => arguments.Flag(Transposed);

    public static WarmStart? Read(Arguments arguments)
    {
        Require.That(!arguments.Has(Group), Group, $"{Group} must be that of an earlier result.");
        if (arguments.Count(Kind) is not { } kind)
            return null;
        var head = arguments.Required(Head).ToVector();
        var parts = new List<Memory<double>>();
        foreach (var length in arguments.Required(Lengths).ToIndices(0, int.MaxValue).Span)
        {
            parts.Add(length <= head.Length ? head[..length] : throw WarmStart.Mismatch());
            head = head[length..];
        }

        return new WarmStart((WarmStartKind)kind, [.. parts, arguments.Required(Tail).ToVector()]);
    }

    public static void Write(Reply reply, WarmStart? start, bool isTransposed)
    {
        if (start is not { Parts: [.. var leading, var last] })
        {
            reply.Nothing(Group);
            return;
        }

        var head = new List<double>();
        foreach (var part in leading)
            head.AddRange(part.Span);
        reply.Count(Kind, (int)start.Kind)
            .Flag(Transposed, isTransposed)
            .Vector(Lengths, leading.Select(part => (double)part.Length))
            .Vector(Head, head)
            .Vector(Tail, last);
    }
}
