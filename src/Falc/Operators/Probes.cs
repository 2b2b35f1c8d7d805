using Falc.Interop;
using Falc.Solver;

namespace Falc.Operators;

/// <summary>Rough lengths of a matrix's rows, from its products with random signs.</summary>
internal static class Probes
{
    private const int Count = 8;

    /// <summary>Adds the length of each row of the map to <paramref name="lengths"/>, as the root of a sum of squares.</summary>
    public static void AddRowLengths(Action<double[], double[]> map, int columns, Workspace workspace, double[] lengths)
    {
        var probe = new double[columns];
        var image = new double[lengths.Length];
        var squares = new double[lengths.Length];
        var unit = 0.0;
        for (var trial = 0; trial < Count; trial++)
        {
            // Sizes that vary keep equal entries from cancelling.
            foreach (ref var cell in probe.AsSpan())
                cell = Math.CopySign(0.5 + workspace.Random.Uniform(), workspace.Random.Signed()) / Math.Sqrt(Count);
            map(probe, image);
            unit = unit > 0 ? unit : Vectors.Largest(image);
            Vectors.Scale(1 / Units.For(unit), image, image);
            Vectors.Multiply(1, image, image, image);
            Vectors.Add(1, image, squares);
        }

        unit = Units.For(unit);
        for (var i = 0; i < lengths.Length; i++)
            lengths[i] = lengths[i] == 0 ? unit * Math.Sqrt(squares[i]) : double.Hypot(lengths[i], unit * Math.Sqrt(squares[i]));
    }
}
