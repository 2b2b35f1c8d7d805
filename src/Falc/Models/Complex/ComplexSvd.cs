using Falc.Interop;
using Falc.Norms;
using Falc.Solver;
using Falc.Spectral;

namespace Falc.Models;

/// <summary>The thin SVD of a complex matrix, U · diag(Values) · Vᴴ.</summary>
internal sealed record ComplexSvd(ComplexMatrix U, double[] Values, ComplexMatrix V)
{
    /// <summary>
    /// Each singular vector of the embedding is a complex one, with its real parts above its imaginary ones, but each comes twice.
    /// Gram-Schmidt with pivots keeps one of each pair.
    /// </summary>
    public static ComplexSvd Of(Workspace workspace, Matrix pairs, int mostRank)
    {
        var embedding = new Embedding(pairs.Rows, pairs.Columns / 2);
        var embedded = embedding.NewMatrix();
        embedding.Embed(pairs.Values, embedded);
        var real = FullSvd.Of(workspace, embedded.View).Export(2 * mostRank);
        var open = Enumerable.Range(0, real.Rank).ToList();
        var kept = new List<int>();
        while (2 * kept.Count < real.Rank)
        {
            var pivot = open.MaxBy(k => Vectors.Norm(real.V.Column(k)));
            open.Remove(pivot);
            kept.Add(pivot);
            var scale = 1 / Vectors.Norm(real.V.Column(pivot));
            Vectors.Scale(scale, real.V.Column(pivot), real.V.Column(pivot));
            Vectors.Scale(scale, real.U.Column(pivot), real.U.Column(pivot));
            foreach (var other in open)
            {
                var overlap = Overlap(real.V.Column(pivot), real.V.Column(other));
                Remove(overlap, real.V.Column(pivot), real.V.Column(other));
                Remove(overlap, real.U.Column(pivot), real.U.Column(other));
            }
        }

        kept.Sort();
        return new ComplexSvd(Pick(real.U, kept), [.. kept.Select(k => real.SingularValues[k])], Pick(real.V, kept));
    }

    /// <summary>xᴴ y.</summary>
    private static (double Real, double Imaginary) Overlap(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        var half = x.Length / 2;
        return (Vectors.Dot(x, y), Vectors.Dot(x[..half], y[half..]) - Vectors.Dot(x[half..], y[..half]));
    }

    /// <summary>y −= factor · x.</summary>
    private static void Remove((double Real, double Imaginary) factor, ReadOnlySpan<double> x, Span<double> y)
    {
        var half = x.Length / 2;
        Vectors.Add(-factor.Real, x, y);
        Vectors.Add(factor.Imaginary, x[half..], y[..half]);
        Vectors.Add(-factor.Imaginary, x[..half], y[half..]);
    }

    private static ComplexMatrix Pick(Matrix stacked, List<int> columns)
    {
        var picked = Matrix.Uninitialized(stacked.Rows, columns.Count);
        foreach (var (place, column) in columns.Index())
            stacked.Column(column).CopyTo(picked.Column(place));
        return ComplexMatrix.FromStacked(picked);
    }
}
