using Falc.Operators;

namespace Falc.Exports.Operations;

/// <summary>Basis pursuit and the lasso, real or complex, and their paths.</summary>
internal static class BasisPursuitOperation
{
    private const string A = "a";
    private const string B = "b";
    private const string NoisePath = "NoisePath";
    private const string PenaltyPath = "PenaltyPath";

    public static void Run(Call call)
    {
        var given = call.Arguments;
        var isComplex = given.IsComplex(A) | given.IsComplex(B);
        var options = Options(call) with { IsComplex = isComplex };
        var real = Map(given, A);
        var map = isComplex ? LinearOperator.Complex(real, given.IsComplex(A) ? Map(given, A, imaginary: true) : null) : real;
        var b = Measurements(given, real.Rows, isComplex);
        var isVector = !given.IsSparse(B) && given.Part(B).Axes <= 1;
        var results = call.Path(NoisePath) is { } noises ? BasisPursuit.SolveNoisePath(map, b, noises, options, call.Cancellation)
            : call.Path(PenaltyPath) is { } penalties ? BasisPursuit.SolvePenaltyPath(map, b, penalties, options, call.Cancellation)
            : [BasisPursuit.Solve(map, b, options, call.Cancellation)];
        foreach (var result in results)
        {
            var reply = call.Answer(result);
            (isComplex ? reply.Complex("X", result.ComplexX, isVector) : reply.Matrix("X", result.X, asVector: isVector))
                .Vector(nameof(result.Intercepts), result.Intercepts)
                .Number(nameof(result.Penalty), result.Penalty)
                .Number(nameof(result.HeldOutError), result.HeldOutError);
        }
    }

    /// <summary>The real or the imaginary parts of a dense or sparse matrix, as an operator.</summary>
    public static ILinearOperator Map(Arguments given, string name, bool imaginary = false)
    {
        if (!given.IsSparse(name))
            return new DenseOperator(given.Part(name, imaginary).ToMatrix(), name);
        var cells = given.Sparse(name, imaginary);
        Require.Cells(cells, name);
        return LinearOperator.Sparse(cells);
    }

    /// <summary>A signal in each column. One row of the right length is one signal.</summary>
    private static Matrix Measurements(Arguments given, int count, bool isComplex)
    {
        Matrix Upright(Matrix part)
        {
            part = part.Rows == 1 && part.Columns == count ? Matrix.Wrap(part.Memory, count, 1) : part;
            Require.That(part.Rows == count, B, $"b has {part.Rows} rows, and the matrix has {count}.");
            Require.Cells(part, B);
            return part;
        }

        if (!isComplex)
            return Upright(given.Dense(B));
        var b = given.Complex(B);
        return new ComplexMatrix(Upright(b.Real), Upright(b.Imaginary)).ToStacked();
    }

    private static BasisPursuitOptions Options(Call call)
    {
        var given = call.Arguments;
        var usual = new BasisPursuitOptions();
        given.AllowOneOf(nameof(usual.Noise), nameof(usual.Penalty), NoisePath, PenaltyPath);
        var hasIntercept = given.Flag(nameof(usual.Intercept)) ?? usual.Intercept;
        var isJoint = given.Flag(nameof(usual.Joint)) ?? usual.Joint;
        var isNonnegative = given.Flag(nameof(usual.Nonnegative)) ?? usual.Nonnegative;
        var weights = given.Optional(nameof(usual.Weights))?.ToVector() ?? usual.Weights;
        return new BasisPursuitOptions(call.ModelOptions())
        {
            Noise = given.Number(nameof(usual.Noise)) ?? usual.Noise,
            Penalty = given.Number(nameof(usual.Penalty), orAuto: true),
            ChoosePenalty = given.IsAuto(nameof(usual.Penalty)),
            Intercept = hasIntercept,
            Joint = isJoint,
            Nonnegative = isNonnegative,
            Weights = weights,
        };
    }
}
