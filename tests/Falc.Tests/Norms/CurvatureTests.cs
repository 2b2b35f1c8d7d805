using Falc.Norms;
using Falc.Sets;
using Falc.Solver;
using static Falc.Tests.General.Naive;

namespace Falc.Tests.Norms;

public sealed class CurvatureTests
{
    private const int Size = 36;

    private static readonly Dictionary<string, Func<Workspace, ConvexFunction>> All = new()
    {
        ["l1"] = Of(Norm.L1, 4),
        ["l2"] = Of(Norm.L2, 4),
        ["linf"] = Of(Norm.LInfinity, 4),
        ["wide nuclear"] = Of(Norm.Nuclear, 4),
        ["tall nuclear"] = Of(Norm.Nuclear, 12),
        ["square nuclear"] = Of(Norm.Nuclear, 6),
        ["wide spectral"] = Of(Norm.Spectral, 4),
        ["tall spectral"] = Of(Norm.Spectral, 9),
        ["columns"] = Of(Norm.ColumnGroups, 4),
        ["rows"] = Of(Norm.RowGroups, 4),
        ["weighted"] = _ => new WeightedL1Norm([.. Gaussians(Size, 9).Select(Math.Abs)], nonnegative: true),
        ["groups"] = Of(Norm.Groups([.. Enumerable.Range(0, Size).Select(k => k * k % 5)], [1, 0.3, 2, 2, 0]), 4),
        ["squares"] = _ => new HuberLoss(0.7, double.PositiveInfinity),
        ["huber"] = _ => new HuberLoss(2, 0.4),
        ["complex l1"] = Of(Norm.ComplexL1, 4),
        ["wide complex nuclear"] = Of(Norm.ComplexNuclear, 3),
        ["tall complex nuclear"] = Of(Norm.ComplexNuclear, 6),
        ["box"] = Of(ConvexSet.Box(-0.5, 1)),
        ["l1 ball"] = Of(ConvexSet.L1Ball(8)),
        ["l2 ball"] = Of(ConvexSet.L2Ball(3)),
        ["soc"] = Of(ConvexSet.SecondOrderCone),
        ["psd"] = Of(ConvexSet.PositiveSemidefinite),
    };

    public static TheoryData<string> Names => [.. All.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void MatchesDifferencesOfTheProx(string name)
    {
        using var workspace = new Workspace(1);
        var function = All[name](workspace);
        var curvature = function.NewCurvature(Size)!;
        for (var seed = 1; seed <= 12; seed++)
        {
            var (x, direction, step) = (Times(0.15 * seed, Gaussians(Size, seed)), Gaussians(Size, 100 + seed), seed % 2 == 0 ? 0.6 : 3);
            double[] Rest(double length)
            {
                var (moved, prox) = (Plus(x, Times(length, direction)), new double[Size]);
                function.RequireExact();
                function.Prox(moved, step, prox);
                return Minus(moved, prox);
            }

            var difference = Times(0.5e6, Minus(Rest(1e-6), Rest(-1e-6)));
            var (part, rest, product) = (new double[Size], new double[Size], new double[Size]);
            function.Split(x, step, part, rest);
            function.Linearize(x, step, curvature);
            curvature.Apply(direction, product);
            Assert.InRange(Length(Minus(Rest(0), rest)), 0, 1e-10);
            Assert.InRange(Length(Minus(difference, product)), 0, 1e-5);
        }
    }

    private static Func<Workspace, ConvexFunction> Of(INorm norm, int rows) => workspace =>
        BuiltInNorm.Bind(norm, workspace, rows, Size / rows);

    private static Func<Workspace, ConvexFunction> Of(IConvexSet set) => workspace => BuiltInSet.Bind(set, workspace, Size);
}
