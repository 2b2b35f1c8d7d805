using Falc.Solver;

namespace Falc.Operators;

/// <summary>Takes the mean off a vector.</summary>
internal sealed class CentringOperator(int size) : Operator(size, size)
{
    public static double Mean(ReadOnlySpan<double> x)
    {
        var sum = 0.0;
        foreach (var value in x)
            sum += value - x[0];
        return x[0] + (sum / x.Length);
    }

    /// <summary>A copy with the mean taken off each column. A constant column becomes exactly zero.</summary>
    public static Matrix Centred(Matrix matrix)
    {
        var centred = Matrix.Uninitialized(matrix.Rows, matrix.Columns);
        for (var column = 0; column < matrix.Columns; column++)
            Centre(matrix.Column(column), centred.Column(column));
        return centred;
    }

    public override void Forward(Workspace workspace, ReadOnlySpan<double> x, Span<double> destination) => Centre(x, destination);

    public override void Adjoint(Workspace workspace, ReadOnlySpan<double> y, Span<double> destination) => Centre(y, destination);

    private static void Centre(ReadOnlySpan<double> x, Span<double> destination)
    {
        var mean = Mean(x);
        for (var i = 0; i < x.Length; i++)
            destination[i] = x[i] - mean;
    }
}
