using Falc.Solver;

namespace Falc.Operators;

/// <summary>A caller's operator. A wrong adjoint would make every certificate void, so it is tested before each solve.</summary>
internal sealed class UserOperator(ILinearOperator map) : Operator(map.Rows, map.Columns)
{
    /// <summary>Loose enough for an operator that computes in single precision.</summary>
    private const double LargestAdjointError = 1e-5;

    /// <summary>Unknown, so taken to be that of a fast transform.</summary>
    public override double Work => 10.0 * (Rows + (double)Columns);

    public override void Forward(Workspace workspace, ReadOnlySpan<double> x, Span<double> destination)
    {
        destination.Clear();
        map.Apply(x, destination);
        Require.FiniteAnswer(x, destination, map, nameof(Apply));
    }

    public override void Adjoint(Workspace workspace, ReadOnlySpan<double> y, Span<double> destination)
    {
        destination.Clear();
        map.ApplyAdjoint(y, destination);
        Require.FiniteAnswer(y, destination, map, nameof(ApplyAdjoint));
    }

    public override void Verify(Workspace workspace, string place)
    {
        var error = AdjointError(workspace);
        if (error > LargestAdjointError)
        {
            throw new ArgumentException(
                $"The adjoint of the {Rows}×{Columns} operator in {place} is wrong: ⟨A x, y⟩ and ⟨x, Aᵀ y⟩ differ by {Require.Text(error)} "
                + "of their size for random x and y. Check that the map is linear and that the adjoint is its transpose, not its inverse.");
        }
    }
}

/// <summary>An operator made of two delegates.</summary>
internal sealed class FunctionOperator(
    int rows, int columns, Action<ReadOnlySpan<double>, Span<double>> apply, Action<ReadOnlySpan<double>, Span<double>> adjoint)
    : ILinearOperator
{
    public int Rows => rows;

    public int Columns => columns;

    public void Apply(ReadOnlySpan<double> x, Span<double> destination) => apply(x, destination);

    public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> destination) => adjoint(y, destination);
}
