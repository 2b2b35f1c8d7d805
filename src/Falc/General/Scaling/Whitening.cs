using Falc.Interop;
using Falc.Operators;
using Falc.Solver;
using Falc.Spectral;

namespace Falc.General;

/// <summary>
/// A change of variables that makes the columns of all operators together orthonormal. A Newton matrix has the square of their
/// condition number, which double precision cannot hold for a polynomial fit, and residuals would mean little there.
/// </summary>
/// <param name="ToX">T.</param>
/// <param name="ToZ">Its inverse.</param>
/// <param name="Stretches">By how much each direction was lengthened.</param>
internal sealed record Whitening(Operator ToX, Operator ToZ, double[] Stretches)
{
    /// <summary>Below this condition number there is no need. Beyond the next, a stretch would magnify mostly rounding error.</summary>
    private const double FairCondition = 100;
    private const double LargestStretch = 1e11;

    /// <summary>The multiply-adds that the SVD may take, and the share of nonzeros below which sparse factors serve better.</summary>
    private const double MostWork = 2e9;
    private const double Sparse = 0.2;
    private const int FewCells = 20_000;

    /// <summary>Null unless the operators are tall, dense and ill-conditioned, and no part acts on X itself.</summary>
    public static Whitening? For(ScaledProblem problem, double[]? factors, Workspace workspace)
    {
        var size = problem.Size;
        var rows = problem.All.Sum(block => (long)block.Size);
        var isDense = IsDense(problem.All.Sum(block => block.Map.CellCount), rows, size);
        var isAffordable = (double)rows * size * (size + 100) <= MostWork;
        if (rows < size || size == 1 || !isAffordable || !isDense || Array.Exists(problem.All, block => block.IsOnX))
            return null;
        var stacked = Stacked(problem, factors, (int)rows, workspace);
        if (AreFarFromDependent(stacked.View.T, workspace))
            return null;
        var svd = FullSvd.Of(workspace, stacked.View);
        if (StretchesFor(svd, LargestStretch) is not { } stretches)
            return null;
        var (toX, toZ) = (new Matrix(size, size), new Matrix(size, size));
        for (var k = 0; k < size; k++)
        {
            for (var j = 0; j < size; j++)
            {
                toX[j, k] = svd.Vt[k, j] * (factors?[j] ?? 1) * stretches[k];
                toZ[k, j] = svd.Vt[k, j] / (factors?[j] ?? 1) / stretches[k];
            }
        }

        return new Whitening(new DenseOperator(toX, nameof(toX)), new DenseOperator(toZ, nameof(toZ)), stretches);
    }

    /// <summary>The factors, up to a limit, that bring each singular value to the largest; null if they are close enough already.</summary>
    public static double[]? StretchesFor(FullSvd svd, double largest)
    {
        // Singular values within the data's own rounding error are exact dependencies, and need no stretch.
        var rank = svd.Rank(tolerance: 1e-15 * Math.Sqrt(svd.Vt.Columns));
        return rank == 0 || svd.Values[0] <= FairCondition * svd.Values[rank - 1]
            ? null
            : [.. svd.Values.Select((value, k) => k < rank ? Math.Min(largest, svd.Values[0] / value) : 1)];
    }

    /// <summary>Whether a matrix loses little by being filled in.</summary>
    public static bool IsDense(double cells, long rows, int columns) => rows * columns <= FewCells || cells > Sparse * rows * columns;

    /// <summary>A test of a matrix's rows that costs far less than an SVD.</summary>
    public static bool AreFarFromDependent(MatrixView rows, Workspace workspace)
    {
        var gram = new Matrix(rows.Rows, rows.Rows);
        workspace.Context.Multiply(rows, rows.T, gram.View);
        for (var i = 0; i < gram.Rows; i++)
            gram[i, i] *= 1 - (1 / (FairCondition * FairCondition));
        return !Require.IsFinite(gram.Values) || workspace.Context.TryCholesky(gram.View);
    }

    /// <summary>The operators one above the other, each scaled as it would be once the columns are even.</summary>
    private static Matrix Stacked(ScaledProblem problem, double[]? factors, int rows, Workspace workspace)
    {
        var stacked = new Matrix(rows, problem.Size);
        var top = 0;
        foreach (var block in problem.All)
        {
            var lengths = new double[block.Size];
            block.Map.ListCells(
                workspace, (row, column, value) => stacked[top + row, column] += block.Scale * value * (factors?[column] ?? 1));
            for (var column = 0; column < problem.Size; column++)
            {
                var cells = stacked.Column(column).Slice(top, block.Size);
                for (var row = 0; row < block.Size; row++)
                    lengths[row] += cells[row] * cells[row];
            }

            lengths = Array.ConvertAll(lengths, Math.Sqrt);
            if (block.Function is not Sets.SetFunction { IsSeparable: true })
                Array.Fill(lengths, Vectors.Norm(lengths) / Math.Sqrt(Math.Min(block.Size, problem.Size)));
            var scales = Array.ConvertAll(lengths, length => length > 0 ? 1 / length : 0);
            for (var column = 0; column < problem.Size; column++)
                Vectors.Multiply(1, scales, stacked.Column(column).Slice(top, block.Size), stacked.Column(column).Slice(top, block.Size));
            top += block.Size;
        }

        return stacked;
    }
}
