using Falc.Interop;

namespace Falc.Norms;

/// <summary>
/// A complex matrix A + iB, held as the pairs [A B], and the real matrix [A −B; B A], which has each of its singular values twice.
/// </summary>
internal sealed class Embedding(int rows, int columns)
{
    private readonly int _half = rows * columns;

    /// <summary>Room for the real matrix.</summary>
    public Matrix NewMatrix() => Matrix.Uninitialized(2 * rows, 2 * columns);

    public Span<double> Embed(ReadOnlySpan<double> pairs, Matrix destination)
    {
        for (var column = 0; column < columns; column++)
        {
            var real = pairs.Slice(column * rows, rows);
            var imaginary = pairs.Slice(_half + (column * rows), rows);
            real.CopyTo(destination.Column(column));
            imaginary.CopyTo(destination.Column(column)[rows..]);
            Vectors.Scale(-1, imaginary, destination.Column(columns + column)[..rows]);
            real.CopyTo(destination.Column(columns + column)[rows..]);
        }

        return destination.Values;
    }

    /// <summary>The pairs whose real matrix is nearest to the given one.</summary>
    public void Extract(Matrix embedded, Span<double> pairs)
    {
        for (var column = 0; column < columns; column++)
        {
            var left = embedded.Column(column);
            var right = embedded.Column(columns + column);
            Vectors.Combine(0.5, left[..rows], 0.5, right[rows..], pairs.Slice(column * rows, rows));
            Vectors.Combine(0.5, left[rows..], -0.5, right[..rows], pairs.Slice(_half + (column * rows), rows));
        }
    }
}
