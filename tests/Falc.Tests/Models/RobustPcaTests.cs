using static Falc.Tests.Models.Planted;

namespace Falc.Tests.Models;

public class RobustPcaTests
{
    private static readonly RobustPcaOptions Tight = new() { Tolerance = 1e-9, Gap = 1e-8 };

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void MeetsThePapersTable(int seed)
    {
        var planted = new Planted(seed);
        var (low, sparse) = (planted.LowRank(500, 500, 25), planted.Outliers(500, 500));
        var result = RobustPca.Solve(Sum(low, sparse), new() { Tolerance = 2e-9 });

        Assert.Equal((SolverStatus.Optimal, 25), (result.Status, result.Rank));
        Assert.InRange(Error(result.LowRank, low), 0, 3.5e-9);
        Assert.InRange(Error(result.Sparse, sparse), 0, 1.3e-7);
        Assert.InRange(result.SvdCount, 1, 40);
        Assert.DoesNotContain(sparse.Values.ToArray().Zip(result.Sparse.Values.ToArray()), cell => cell is (0, not 0));
        Assert.InRange(Error(result.Factors.ToDense(), result.LowRank), 0, 1e-14);
        AssertOrthonormal(result.Factors.U);
        AssertOrthonormal(result.Factors.V);
    }

    [Fact]
    public void WarnsOfAnAnswerThatOverflows() => Assert.Contains(
        RobustPca.Solve(Map(new Planted(1).LowRank(90, 200, 4), cell => 2e306 * cell)).Warnings,
        warning => warning.Contains("Divide the data", StringComparison.Ordinal));

    [Fact]
    public void SplitsExactlyLowRankDataInAFewSteps()
    {
        foreach (var seed in Enumerable.Range(0, 24))
        {
            var low = new Planted(seed).LowRank(210, 360, 9);
            var result = RobustPca.Solve(low);

            // Some draws have a cell so large that the optimum takes a part of it for an outlier.
            Assert.Equal(SolverStatus.Optimal, result.Status);
            Assert.True(result.Iterations <= 12 || result.Objective < (1 - 1e-6) * Nuclear(low), $"{result.Iterations} steps, seed {seed}");
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.03)]
    public void ProvesSharpDataSoonAfterItIsFeasible(double missing)
    {
        var planted = new Planted(5);
        var (low, sparse) = (planted.LowRank(400, 500, 12), planted.Outliers(400, 500));
        var data = planted.WithGaps(Sum(low, sparse), missing);
        var result = RobustPca.Solve(data, new() { Tolerance = 1e-8 });

        var optimum = Nuclear(low) + (result.SparseWeight * AbsoluteSum(Sum(data, low, -1)));
        Assert.Equal(SolverStatus.Optimal, result.Status);
        Assert.InRange(result.LowerBound!.Value, (1 - 1e-4) * optimum, optimum);
        Assert.InRange(result.Iterations - result.History.First(step => step.Residual <= 1e-8).Iterations, 0, 2);
    }

    [Fact]
    public void MeetsThePapersStableTable()
    {
        var planted = new Planted(3);
        var low = planted.LowRank(500, 500, 25);
        var data = Map(Sum(low, planted.Outliers(500, 500)), value => value + planted.Uniform(1e-4));
        var result = RobustPca.Solve(data, new() { Noise = 1e-4, NoiseNorm = NoiseNorm.LInfinity });

        Assert.Equal((SolverStatus.Optimal, 25), (result.Status, result.Rank));
        Assert.InRange(Error(result.LowRank, low), 0, 1.7e-5);
        Assert.InRange(result.SvdCount, 1, 59);
        var violation = Map(Sum(Sum(result.LowRank, result.Sparse), data, -1), value => Math.Max(0, Math.Abs(value) - 1e-4));
        Assert.InRange(Length(violation), 0, 1e-6 * Length(data));
    }

    [Theory]
    [InlineData(40, 30, 0, NoiseNorm.L2, false)]
    [InlineData(30, 40, 3, NoiseNorm.L2, false)]
    [InlineData(40, 30, 0.2, NoiseNorm.LInfinity, false)]
    [InlineData(40, 30, 0, NoiseNorm.L2, true)]
    [InlineData(40, 30, 0.2, NoiseNorm.LInfinity, true)]
    [InlineData(30, 20, 3, NoiseNorm.L2, true)]
    public void BracketsTheOptimumOfThePlainFormulation(int rows, int columns, double noise, NoiseNorm norm, bool nonnegative)
    {
        var planted = new Planted(4);
        var clean = Sum(planted.LowRank(rows, columns, 3), planted.Outliers(rows, columns, 0.1, 5));
        var data = planted.WithGaps(Map(clean, value => value + 1 + (0.2 * planted.Gaussian())), 0.1);
        var result = RobustPca.Solve(data, new() { Noise = noise, NoiseNorm = norm, Nonnegative = nonnegative });

        // X = [L S], with an explicit constraint: it shares no step and no certificate with the fused model.
        var cells = rows * columns;
        int[] observed = [.. Enumerable.Range(0, cells).Where(cell => !double.IsNaN(data.Values[cell]))];
        ILinearOperator Part(IEnumerable<int> picked, int shift) =>
            LinearOperator.Select(2 * cells, [.. picked.Select(cell => cell + shift)]);
        var problem = new Problem(2 * cells)
            .Minimize(Norm.Nuclear, 1, Part(Enumerable.Range(0, cells), 0), rows: rows)
            .Minimize(Norm.L1, result.SparseWeight, Part(Enumerable.Range(0, cells), cells))
            .SubjectTo(
                LinearOperator.Sum(Part(observed, 0), Part(observed, cells)),
                [.. observed.Select(cell => data.Values[cell])],
                norm == NoiseNorm.L2 ? ConvexSet.L2Ball(noise) : ConvexSet.LInfinityBall(noise));
        if (nonnegative)
            problem.SubjectTo(Part(Enumerable.Range(0, cells), 0), default, ConvexSet.Nonnegative);
        var optimum = problem.Solve(new() { Tolerance = 1e-7, Gap = 1e-6 }).Objective;

        Assert.Equal(SolverStatus.Optimal, result.Status);
        Assert.InRange(result.LowerBound!.Value / optimum, 1 - 1.1e-4, 1 + 2e-6);
        Assert.InRange((Nuclear(result.LowRank) + (result.SparseWeight * AbsoluteSum(result.Sparse))) / optimum, 1 - 2e-5, 1 + 1.1e-4);
        Assert.True(!nonnegative || result.LowRank.Values.ToArray().Min() >= 0);
    }

    [Theory]
    [InlineData(70, 0, 0)]
    [InlineData(20, 0.2, 0)]
    [InlineData(20, 0.2, 5)]
    public void TheBoundOnNoisyWideDataIsNeverAboveTheOptimum(int rows, double missingShare, double noise)
    {
        var planted = new Planted(9);
        var data = planted.WithGaps(Sum(planted.LowRank(rows, 600, 3), planted.Gaussian(rows, 600), 0.2), missingShare);
        var close = RobustPca.Solve(data, new() { Noise = noise, Gap = 1e-6 });
        foreach (var gap in (double[])[1e-2, 1e-3, 1e-4])
        {
            var result = RobustPca.Solve(data, new() { Noise = noise, Gap = gap });
            Assert.Equal(SolverStatus.Optimal, result.Status);
            Assert.InRange(result.LowerBound!.Value / close.Objective, 1 - gap - 1e-6, 1);
            Assert.InRange(result.Objective / close.LowerBound!.Value, 1, 1 + (1.02 * gap));
        }
    }

    [Fact]
    public void AValueHiddenAtTheEdgeOfTheNoiseNeverGivesAFalseBound()
    {
        var planted = new Planted(5);
        var data = Sum(planted.WithSpectrum(300, 300, [300, 200, 3.8, 3.6, 3.4]), planted.Gaussian(300, 300), 0.1);
        var options = new RobustPcaOptions { Noise = 29 };
        var result = RobustPca.Solve(data, options);
        var feasible = RobustPca.Solve(data, options with { Gap = 1e-8 });

        var optimum = Nuclear(feasible.LowRank) + (feasible.SparseWeight * AbsoluteSum(feasible.Sparse));
        Assert.Equal(SolverStatus.Optimal, result.Status);
        Assert.InRange(result.LowerBound!.Value / optimum, 1 - 1e-4, 1 + 1e-9);
        Assert.InRange(result.Objective / optimum, 1 - 1e-7, 1 + 1e-4);
    }

    [Theory]
    [InlineData(5, 10, 1)]
    [InlineData(10, 5, 1e-150)]
    [InlineData(5, 10, 1e300)]
    [InlineData(4000, 20, 1e-8)]
    public void FindsOneSpikeAtAnyShapeAndScale(int rows, int columns, double scale)
    {
        var result = RobustPca.Solve(Build(rows, columns, (i, j) => (i, j) == (1, 2) ? 2 * scale : scale), Tight);
        Assert.Equal(SolverStatus.Optimal, result.Status);
        Assert.InRange(Error(Map(result.LowRank, value => value / scale), Build(rows, columns, (_, _) => 1)), 0, 1e-6);
    }

    [Theory]
    [InlineData(1e4)]
    [InlineData(1e30)]
    public void AGiantOutlierDoesNotBlurTheRest(double size)
    {
        var planted = new Planted(6);
        var low = planted.LowRank(100, 100, 4);
        var data = Sum(low, planted.Outliers(100, 100));
        data[3, 4] = size;
        var result = RobustPca.Solve(data);

        Assert.Equal((SolverStatus.Optimal, 4), (result.Status, result.Rank));
        Assert.InRange(Error(result.LowRank, low), 0, 1e-5);
        Assert.Equal(1, (result.Sparse[3, 4] + low[3, 4]) / size, 1e-8);
        Assert.InRange(result.LowerBound!.Value / result.Objective, 1 - 1e-4, 1);
    }

    [Fact]
    public void NoTinySingularValuesLeakIntoAHardRecovery()
    {
        var planted = new Planted(7);
        var low = planted.LowRank(200, 200, 20);
        var result = RobustPca.Solve(Sum(low, planted.Outliers(200, 200, 0.18)));
        Assert.Equal(20, result.Rank);
        Assert.InRange(Error(result.LowRank, low), 0, 1e-5);
    }

    [Fact]
    public void ZerosAndSingleRowsJustWork()
    {
        var zero = RobustPca.Solve(new Matrix(3, 4));
        Assert.Equal((SolverStatus.Optimal, 0, 0.0), (zero.Status, zero.Rank, Length(zero.LowRank) + Length(zero.Sparse)));

        var row = Matrix.FromRowMajor([1, 2, 3, 4, 5], 1, 5);
        var split = RobustPca.Solve(row);
        Assert.InRange(Error(Sum(split.LowRank, split.Sparse), row), 0, 1e-6);
    }

    [Fact]
    public void FillsMissingCellsAndWarnsOfEmptyColumns()
    {
        var planted = new Planted(8);
        var low = planted.LowRank(120, 90, 3);
        var data = planted.WithGaps(Sum(low, planted.Outliers(120, 90)), 0.15);
        Assert.InRange(Error(RobustPca.Solve(data, Tight).LowRank, low), 0, 1e-7);

        data.Column(7).Fill(double.NaN);
        Assert.Contains("1 column has no observed cell (7;", Assert.Single(RobustPca.Solve(data).Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.1, 0)]
    [InlineData(0, 0.5)]
    public void ColumnModeNamesTheSpoiledColumns(double missingShare, double noise)
    {
        var planted = new Planted(9);
        var clean = planted.LowRank(60, 80, 3);
        var data = planted.WithGaps(Build(60, 80, (i, j) => j < 6 ? 2 * planted.Gaussian() : clean[i, j]), missingShare);
        var result = RobustPca.Solve(data, new() { Outliers = OutlierKind.Columns, Noise = noise });

        Assert.Equal(SolverStatus.Optimal, result.Status);
        Assert.Equal([0, 1, 2, 3, 4, 5], Enumerable.Range(0, 80).Where(j => result.Sparse.Column(j).ContainsAnyExcept(0.0)));
    }

    [Fact]
    public void ScaledColumnsShowAnOutlierInASmallUnit()
    {
        var planted = new Planted(10);
        var low = planted.LowRank(300, 24, 2);
        var mixed = Build(300, 24, (i, j) => (low[i, j] + 50) * Math.Pow(10, (j % 6) - 3));
        var data = Build(300, 24, (i, j) => mixed[i, j] + ((i, j) == (40, 0) ? 0.02 : 0));
        var result = RobustPca.Solve(data, new() { ScaleColumns = true });

        Assert.Equal(0.02, result.Sparse[40, 0], 1e-4);
        Assert.InRange(Error(result.LowRank, mixed), 0, 1e-4);
        Assert.InRange(Error(result.Factors.ToDense(), result.LowRank), 0, 1e-12);
    }

    [Theory]
    [InlineData(200, 200, 5, 0.1)]
    [InlineData(300, 60, 3, 1e-3)]
    public void EstimatesTheNoise(int rows, int columns, int rank, double deviation)
    {
        var planted = new Planted(11);
        var noise = Map(planted.Gaussian(rows, columns), value => deviation * value);
        var data = Sum(Sum(planted.LowRank(rows, columns, rank), planted.Outliers(rows, columns, size: 10)), noise);
        Assert.InRange(RobustPca.EstimateNoise(data) / Length(noise), 0.85, 1.15);
    }

    [Fact]
    public void APathGivesTheAnswersOfSeparateSolves()
    {
        var planted = new Planted(12);
        var data = Sum(Sum(planted.LowRank(60, 50, 3), planted.Outliers(60, 50, size: 8)), planted.Gaussian(60, 50), 0.1);
        double[] noises = [8, 5, 3, 0];
        double[] weights = [0.08, 0.12, 0.2];
        var warm = RobustPca.SolveNoisePath(data, noises).Concat(RobustPca.SolveWeightPath(data, weights));
        var cold = noises.Select(noise => new RobustPcaOptions { Noise = noise }).Concat(
            weights.Select(w => new RobustPcaOptions { SparseWeight = w }));

        Assert.All(warm.Zip(cold), pair =>
        {
            Assert.Equal(SolverStatus.Optimal, pair.First.Status);
            Assert.Equal(1, pair.First.Objective / RobustPca.Solve(data, pair.Second).Objective, 1.1e-4);
        });
    }

    [Theory]
    [InlineData(0.5, 0)]
    [InlineData(0, 0.5)]
    public void ANonnegativePathMayStartOrEndWithoutNoise(double first, double second)
    {
        var planted = new Planted(14);
        var data = Sum(Map(planted.LowRank(14, 12, 1), Math.Abs), planted.Outliers(14, 12, size: 4));
        var options = new RobustPcaOptions { Nonnegative = true };
        var path = RobustPca.SolveNoisePath(data, [first, second], options).ToList();

        Assert.Equal(SolverStatus.Optimal, path[1].Status);
        Assert.Equal(1, path[1].Objective / RobustPca.Solve(data, options with { Noise = second }).Objective, 1.1e-4);
        Assert.Throws<ArgumentException>(
            () => RobustPca.Solve(planted.Gaussian(5, 4), options with { Noise = second, WarmStart = path[0].WarmStart }));
    }

    [Fact]
    public void NoiseThatCoversAllButASpikeIsNotSaidToCoverTheData()
    {
        var data = Build(20, 20, (i, j) => (i, j) == (3, 4) ? 1e6 : 1);
        var result = RobustPca.Solve(data, new() { Noise = 100, NoiseNorm = NoiseNorm.LInfinity });

        Assert.Equal(1e6 - 100, result.Sparse[3, 4], 100.0);
        Assert.Empty(result.Warnings);
        Assert.Single(RobustPca.Solve(data, new() { Noise = 2e6 }).Warnings);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-4)]
    public void ThePublishedScheduleRecoversTheSplit(double noise)
    {
        var planted = new Planted(13);
        var low = planted.LowRank(150, 150, 6);
        var data = Map(Sum(low, planted.Outliers(150, 150)), value => value + planted.Uniform(noise));
        var result = RobustPca.Solve(
            data, new() { PaperSchedule = new(), Tolerance = 5e-9, Gap = 1e-2, Noise = noise, NoiseNorm = NoiseNorm.LInfinity });

        Assert.Equal((SolverStatus.Optimal, 6), (result.Status, result.Rank));
        Assert.InRange(Error(result.LowRank, low), 0, noise > 0 ? 1e-4 : 2e-8);
    }
}
