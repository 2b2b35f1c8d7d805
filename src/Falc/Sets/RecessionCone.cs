using Falc.Interop;

namespace Falc.Sets;

/// <summary>The directions in which a set goes on for ever: what is left of it when seen from very far away.</summary>
internal sealed class RecessionCone(SetFunction set, double distance) : SetFunction
{
    public override bool IsSeparable => set.IsSeparable;

    public override int Preference => set.Preference;

    /// <summary>The cone of a set, for data of about this size.</summary>
    public static IConvexSet Of(IConvexSet set, double dataSize) => new BuiltInSet((workspace, size) =>
    {
        var function = BuiltInSet.Bind(set, workspace, size);
        return new RecessionCone(function, Units.For(Math.Max(dataSize, function.Extent)) * Math.ScaleB(1, 100));
    });

    public override void Project(ReadOnlySpan<double> x, Span<double> destination)
    {
        Vectors.Scale(distance, x, destination);
        set.Project(destination, destination);
        Vectors.Scale(1 / distance, destination, destination);
        Vectors.Threshold(destination, 0, 1e-25, destination);
    }
}
