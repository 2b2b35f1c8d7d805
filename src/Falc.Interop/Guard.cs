using System.Runtime.CompilerServices;

namespace Falc.Interop;

/// <summary>The checks on either side of a native call.</summary>
internal static class Guard
{
    public static void Require(
        bool holds, [CallerArgumentExpression(nameof(holds))] string condition = "", [CallerMemberName] string kernel = "")
    {
        if (!holds)
            throw new ArgumentException($"The buffers given to {kernel} do not satisfy {condition}.");
    }

    /// <summary>Throws for a fault. Returns false for <see cref="Status.NotDefinite"/>, which is an answer.</summary>
    public static bool Check(Status status) => status switch
    {
        Status.Ok => true,
        Status.NotDefinite => false,
        Status.OutOfMemory => throw new InsufficientMemoryException("There is not enough memory for the solver's workspace."),
        Status.TooLarge =>
            throw new InsufficientMemoryException("The matrix is too large for a full factorization with 32-bit LAPACK indices."),
        Status.NotFinite => throw new NotFiniteNumberException("A matrix holds NaN or infinite values, so it cannot be factorized."),
        _ => throw new ArithmeticException("A LAPACK factorization did not converge."),
    };
}
