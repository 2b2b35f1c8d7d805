using Falc.Solver;

namespace Falc.Sets;

/// <summary>The shareable face of a set. Each solve, and each direct call, gets a function of its own.</summary>
/// <param name="create">Makes the function for a number of entries.</param>
/// <param name="objection">Says why the set cannot have a number of entries, or null when it can.</param>
internal sealed class BuiltInSet(Func<Workspace, int, SetFunction> create, Func<int, string?>? objection = null) : IConvexSet
{
    public static SetFunction Bind(IConvexSet set, Workspace workspace, int size) =>
        set is BuiltInSet builtIn ? builtIn.Create(workspace, size) : new UserSet(set, size);

    public void CheckSize(int size, string name)
    {
        if (objection?.Invoke(size) is { } message)
            throw new ArgumentException(message, name);
    }

    public void Project(ReadOnlySpan<double> x, Span<double> destination)
    {
        Require.That(!x.IsEmpty, nameof(x), "There is nothing to project.");
        Require.Length(destination.Length, x.Length, nameof(destination));
        Require.Finite(x, nameof(x));
        CheckSize(x.Length, nameof(x));
        using var workspace = new Workspace(1);
        create(workspace, x.Length).Project(x, destination);
    }

    private SetFunction Create(Workspace workspace, int size) => create(workspace, size);
}
