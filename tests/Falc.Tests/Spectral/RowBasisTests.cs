using Falc.Solver;
using Falc.Spectral;
using Falc.Tests.Models;
using static Falc.Tests.Models.Planted;

namespace Falc.Tests.Spectral;

public class RowBasisTests
{
    private static readonly Dictionary<string, Func<Planted, Matrix>> Rows = new()
    {
        ["random"] = planted => planted.Gaussian(12, 70),
        ["square"] = planted => planted.Gaussian(30, 30),
        ["zero"] = _ => new Matrix(5, 9),
        ["all alike"] = _ => Build(8, 40, (_, _) => 1),
        ["of low rank"] = planted => planted.LowRank(16, 50, 3),
        ["graded"] = planted => planted.WithSpectrum(16, 60, [.. Enumerable.Range(0, 16).Select(k => Math.Pow(10, -k))]),
        ["of unlike lengths"] = planted => Build(9, 30, (row, _) => Math.Pow(10, -25 * row) * planted.Gaussian()),
    };

    public static TheoryData<string> Cases => [.. Rows.Keys];

    [Theory]
    [MemberData(nameof(Cases))]
    public void GivesOrthonormalRowsThatSpanTheOldOnes(string kind)
    {
        var rows = Rows[kind](new Planted(1));
        var basis = Map(rows, cell => cell);
        using var workspace = new Workspace(2);
        new RowBasis(workspace).Orthonormalize(basis.View, workspace.Team);

        AssertOrthonormal(basis.Transpose(), 1e-12);
        Assert.InRange(Length(Sum(Product(Product(rows, basis.Transpose()), basis), rows, -1)), 0, 1e-13 * Length(rows));
    }
}
