using Falc.Norms;

namespace Falc;

/// <summary>The built-in norms.</summary>
public static class Norm
{
    /// <summary>The sum of the singular values. It favours low rank.</summary>
    public static INorm Nuclear { get; } = new BuiltInNorm((workspace, rows, columns) => new NuclearNorm(workspace, rows, columns));

    /// <summary>The largest singular value.</summary>
    public static INorm Spectral { get; } = new BuiltInNorm((workspace, rows, columns) => new SpectralNorm(workspace, rows, columns));

    /// <summary>The sum of the cells' sizes. It favours exact zeros.</summary>
    public static INorm L1 { get; } = new BuiltInNorm((_, _, _) => new L1Norm());

    /// <summary>The root of the sum of squares.</summary>
    public static INorm L2 { get; } = new BuiltInNorm((_, _, _) => new L2Norm());

    /// <summary>The name of <see cref="L2"/> for matrices.</summary>
    public static INorm Frobenius => L2;

    /// <summary>The largest size of any cell.</summary>
    public static INorm LInfinity { get; } = new BuiltInNorm((_, _, _) => new LInfinityNorm());

    /// <summary>The sum of the columns' lengths (ℓ2,1). It favours whole columns of zeros.</summary>
    public static INorm ColumnGroups { get; } = new BuiltInNorm((_, rows, columns) => new GroupNorm(rows, columns, byColumn: true));

    /// <summary>The sum of the rows' lengths. It favours whole rows of zeros.</summary>
    public static INorm RowGroups { get; } = new BuiltInNorm((_, rows, columns) => new GroupNorm(rows, columns, byColumn: false));

    /// <summary>Whether a built-in norm depends on how its values form a matrix.</summary>
    internal static bool NeedsShape(INorm norm) => norm == Nuclear || norm == Spectral || norm == ColumnGroups || norm == RowGroups;
}
