using Falc.Tests.Models;
using static Falc.Tests.Models.Planted;

namespace Falc.Tests.Spread;

/// <summary>Spread solves against planted answers and against one process.</summary>
public class SpreadSolveTests
{
    private static readonly Dictionary<string, Func<Planted, (Matrix, RobustPcaOptions)>> Splits = new()
    {
        ["sharp"] = planted => (Spoiled(planted, 300, 80), new() { Tolerance = 1e-8 }),
        ["with gaps"] = planted => (planted.WithGaps(Spoiled(planted, 300, 30), 0.2), new()),
        ["noisy"] = planted => (Spoiled(planted, 600, 70, 0.1), new()),
        ["l2 noise"] = planted => (Spoiled(planted, 300, 30, 0.1), new() { Noise = 9 }),
        ["linf noise"] = planted => (Spoiled(planted, 300, 30, 0.01), new() { Noise = 0.03, NoiseNorm = NoiseNorm.LInfinity }),
        ["nonnegative"] = planted => (Map(Spoiled(planted, 120, 20), Math.Abs), new() { Nonnegative = true }),
        ["tight"] = planted => (Spoiled(planted, 90, 8, 1e-9), new() { Tolerance = 1e-12, Gap = 1e-6 }),
        ["in mixed units"] = planted => (InUnits(Spoiled(planted, 5000, 12)), new() { ScaleColumns = true }),
        ["with a spike"] = planted => (Map(Spoiled(planted, 200, 20), cell => planted.Random.Next(900) == 0 ? 1e9 : cell), new()),
        ["constant"] = _ => (Build(40, 9, (_, _) => 1), new()),
        ["zero"] = _ => (new Matrix(12, 3), new()),
    };

    private static readonly Dictionary<string, Func<Planted, (Matrix, CompletionOptions)>> Completions = new()
    {
        ["exact"] = planted => (planted.WithGaps(planted.LowRank(400, 90, 3), 0.6), new()),
        ["noise"] = planted => (Sampled(planted), new() { Noise = 6 }),
        ["penalty of a high rank"] = planted => (Sampled(planted), new() { Penalty = 0.3 }),
        ["centred and scaled"] = planted => (InUnits(Sampled(planted)), new() { Noise = 4, Center = true, ScaleColumns = true }),
        ["chosen noise"] = planted => (InUnits(Sampled(planted)), new() { ChooseNoise = true }),
        ["chosen penalty"] = planted => (Map(Sampled(planted), cell => cell + 5), new() { ChoosePenalty = true }),
        ["tiny"] = planted => (planted.Gaussian(3, 3), new() { Center = true }),
    };

    /// <summary>The ranks' shares of the rows: even, uneven, and with empty ones first and in the middle.</summary>
    private static readonly double[][] Shares = [[1], [1, 1], [0, 9, 1], [1, 0, 30, 4]];

    public static TheoryData<string> SplitCases => [.. Splits.Keys];

    public static TheoryData<string> CompletionCases => [.. Completions.Keys];

    [Theory]
    [MemberData(nameof(SplitCases))]
    public void RanksSplitAsOneProcessDoes(string kind)
    {
        var (data, options) = Splits[kind](new Planted(1));
        var alone = RobustPca.Solve(data, options);
        foreach (var shares in Shares)
        {
            var parts = Spread(data, shares, (own, ranks) => RobustPca.Solve(own, options with { Communicator = ranks, Threads = 1 }));
            AssertAlike(alone, parts);
            var low = Stack(parts.Select(part => part.LowRank));
            var size = Length(alone.LowRank);
            Assert.InRange(Length(Sum(low, alone.LowRank, -1)), 0, 2e-3 * size);
            Assert.InRange(Length(Sum(Stack(parts.Select(part => part.Sparse)), alone.Sparse, -1)), 0, 2e-3 * size);
            AssertOrthonormal(Stack(parts.Select(part => part.Factors.U)), 1e-6);
            Assert.InRange(Length(Sum(Stack(parts.Select(part => part.Factors.ToDense())), low, -1)), 0, 1e-5 * size);
            Assert.Equal(alone.ColumnScales, parts[^1].ColumnScales);
            if (options is { Noise: 0, ScaleColumns: false } && size > 0)
                Assert.Equal(1, (Nuclear(low) + (alone.SparseWeight * AbsoluteSum(Sum(data, low, -1)))) / parts[0].Objective, 1e-6);
        }
    }

    [Theory]
    [MemberData(nameof(CompletionCases))]
    public void RanksCompleteAsOneProcessDoes(string kind)
    {
        var (data, options) = Completions[kind](new Planted(2));
        var alone = MatrixCompletion.Solve(data, options);
        foreach (var shares in Shares[2..])
        {
            var parts = Spread(
                data, shares, (own, ranks) => MatrixCompletion.Solve(own, options with { Communicator = ranks, Threads = 1 }));
            AssertAlike(alone, parts);
            Assert.InRange(Error(Stack(parts.Select(part => part.Factors.ToDense())), alone.Factors.ToDense()), 0, 2e-3);
            AssertOrthonormal(Stack(parts.Select(part => part.Factors.U)), 1e-6);
            Assert.Equal(alone.HeldOutError ?? 0, parts[0].HeldOutError ?? 0, 1e-3 * (alone.HeldOutError ?? 0));
        }
    }

    [Fact]
    public void ALargeCompletionIsProvenThroughLanczosSteps()
    {
        const int Side = 1600;
        var planted = new Planted(3);
        var (left, right) = (planted.Gaussian(Side, 1).Values.ToArray(), planted.Gaussian(Side, 1).Values.ToArray());
        var data = planted.WithGaps(Build(Side, Side, (i, j) => left[i] * right[j]), 0.97);
        var parts = Spread(data, [2, 1], (own, ranks) => MatrixCompletion.Solve(own, new() { Communicator = ranks, Threads = 1 }));

        var optimum = Math.Sqrt(left.Sum(x => x * x) * right.Sum(x => x * x));
        Assert.Equal((SolverStatus.Optimal, 1), (parts[0].Status, parts[0].Rank));
        Assert.InRange(parts[0].LowerBound!.Value, (1 - 2e-4) * optimum, optimum);
    }

    [Fact]
    public void RanksEstimateTheNoiseAsOneProcessDoes()
    {
        var data = Spoiled(new Planted(4), 30_000, 30, 0.1);
        var estimates = Spread(data, [3, 0, 1], (own, ranks) => RobustPca.EstimateNoise(own, new() { Communicator = ranks, Threads = 1 }));
        Assert.Equal(1, Assert.Single(estimates.Distinct()) / RobustPca.EstimateNoise(data), 1e-6);
    }

    [Fact]
    public void ALimitOnOneRankStopsAllAndTheyGoOnFromThere()
    {
        var data = Spoiled(new Planted(5), 300, 40);
        var results = Spread(data, [1, 2, 1], (own, ranks) =>
        {
            var options = new RobustPcaOptions { Communicator = ranks, Threads = 1 + ranks.Rank };
            var stopped = RobustPca.Solve(own, options, new CancellationToken(canceled: ranks.Rank == 2));
            var late = RobustPca.Solve(own, options with { TimeLimit = ranks.Rank == 1 ? TimeSpan.Zero : null });
            return (stopped.Status, late.Status, RobustPca.Solve(own, options with { WarmStart = late.WarmStart }).Status);
        });
        Assert.Equal((SolverStatus.Cancelled, SolverStatus.TimeLimit, SolverStatus.Optimal), Assert.Single(results.Distinct()));
    }

    [Fact]
    public void AFailureOnOneRankIsThrownOnAllAndLeavesThemFitToGoOn()
    {
        var data = Spoiled(new Planted(6), 60, 5);
        var spoiled = Build(60, 5, (row, column) => (row, column) == (47, 2) ? double.PositiveInfinity : data[row, column]);
        Spread(data, [1, 1, 1], (own, ranks) =>
        {
            var options = new RobustPcaOptions { Communicator = ranks };
            var isLast = ranks.Rank == 2;
            void Refused(string words, Func<object> call) =>
                Assert.Contains(words, Assert.ThrowsAny<ArgumentException>(call).Message, StringComparison.Ordinal);
            Refused("row 47, column 2", () => RobustPca.Solve(RowsOf(spoiled, 20 * ranks.Rank, 20), options));
            Refused("row 47, column 2", () => MatrixCompletion.Solve(RowsOf(spoiled, 20 * ranks.Rank, 20), new() { Communicator = ranks }));
            Refused("number of columns", () => RobustPca.Solve(isLast ? new Matrix(4, 4) : own, options));
            Refused("same on every rank", () => RobustPca.Solve(own, options with { Noise = isLast ? 1 : 0 }));
            Refused("Gap is 2", () => RobustPca.Solve(own, options with { Gap = isLast ? 2 : options.Gap }));
            Refused("transpose", () => RobustPca.Solve(own.Transpose(), options));
            Refused("OutlierKind.Columns", () => RobustPca.Solve(own, options with { Outliers = OutlierKind.Columns }));
            Refused("PaperSchedule", () => RobustPca.Solve(own, options with { PaperSchedule = new() }));
            Refused("can be spread", () => Imputation.Solve(own, new() { Communicator = ranks }));

            var broken = options with { Progress = isLast ? new Failing() : null };
            Assert.Contains(
                "no more", Assert.Throws<InvalidOperationException>(() => RobustPca.Solve(own, broken)).Message, StringComparison.Ordinal);
            Assert.Equal(SolverStatus.Optimal, RobustPca.Solve(own, options).Status);
            return 0;
        });
    }

    private static Matrix Spoiled(Planted planted, int rows, int columns, double noise = 0) =>
        Sum(Sum(planted.LowRank(rows, columns, 2), planted.Outliers(rows, columns, 0.03, 5)), planted.Gaussian(rows, columns), noise);

    private static Matrix Sampled(Planted planted) =>
        planted.WithGaps(Sum(planted.LowRank(150, 45, 3), planted.Gaussian(150, 45), 0.1), 0.4);

    private static Matrix InUnits(Matrix data) => Build(data.Rows, data.Columns, (i, j) => Math.Pow(10, j % 4) * (data[i, j] + j));

    private static Matrix RowsOf(Matrix data, int first, int count) => Build(count, data.Columns, (i, j) => data[first + i, j]);

    private static Matrix Stack(IEnumerable<Matrix> parts)
    {
        Matrix[] turned = [.. parts.Select(part => part.Transpose())];
        return Matrix.FromRowMajor([.. turned.SelectMany(part => part.Values.ToArray())], turned.Sum(part => part.Columns), turned[0].Rows);
    }

    private static T[] Spread<T>(Matrix data, double[] shares, Func<Matrix, ICommunicator, T> solve) =>
        ThreadRanks.Run(shares.Length, ranks =>
    {
        int Start(int rank) => (int)(data.Rows * shares[..rank].Sum() / shares.Sum());
        return solve(RowsOf(data, Start(ranks.Rank), Start(ranks.Rank + 1) - Start(ranks.Rank)), ranks);
    });

    private static void AssertAlike(SolverResult alone, SolverResult[] parts)
    {
        var (status, objective, bound, _) = Assert.Single(
            parts.Select(part => (part.Status, part.Objective, part.LowerBound, part.Iterations)).Distinct());
        Assert.Equal(SolverStatus.Optimal, status);
        Assert.Equal(alone.Objective, objective, 2e-4 * alone.Objective);
        Assert.InRange(bound!.Value, (1 - 2e-4) * objective, (1 + 1e-5) * alone.Objective);
        Assert.Equal(alone.Warnings.Count, parts[^1].Warnings.Count);
    }

    private sealed class Failing : IProgress<SolverProgress>
    {
        public void Report(SolverProgress value) => throw new InvalidOperationException("no more");
    }
}
