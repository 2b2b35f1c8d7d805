namespace Falc.IO.Tests.Problems;

/// <summary>The examples of docs/modelling.md. Each region is one of its code blocks.</summary>
public sealed class GuideExamples
{
    [Fact]
    public void TheBuilderItsDualsAndAWarmStart()
    {
        #region builder
        // The sparsest x ≥ 0, in the ℓ1 sense, with A x = b.
        var a = LinearOperator.Dense(Matrix.FromArray(new double[,] { { 1, 2, 0 }, { 0, 1, 4 } }));
        Problem Sparsest(double[] b) => new Problem(rows: 3)
            .Minimize(Norm.L1)
            .SubjectTo(a, b, ConvexSet.Zero)
            .SubjectTo(ConvexSet.Nonnegative);

        var solution = Sparsest([2, 5]).Solve();
        var x = solution.X; // (0, 1, 1), with Objective 2
        #endregion
        AssertSolved([0, 1, 1], solution);
        Assert.Equal((3, 1), (x.Rows, x.Columns));
        Assert.Equal(2, solution.Objective, 1e-3);

        #region duals
        var dual = solution.ConstraintDuals[0]; // (−0.375, −0.25): raising b[0] by ε raises the optimum by 0.375 ε
        #endregion
        Assert.Equal(-0.375, dual[0], 1e-3);
        Assert.Equal(-0.25, dual[1], 1e-3);

        #region warm
        var next = Sparsest([2.1, 5]).Solve(new SolverOptions { WarmStart = solution.WarmStart });
        #endregion
        AssertSolved([0, 1.05, 0.9875], next);
        Assert.Equal(2 + (0.375 * 0.1), next.Objective, 1e-3);
    }

    [Fact]
    public void AMatrixVariable()
    {
        #region matrix
        // Low rank plus sparse: the 9 is an outlier in a matrix of ones.
        var data = Matrix.FromArray(new double[,] { { 1, 1, 1 }, { 1, 9, 1 }, { 1, 1, 1 } });
        var split = new Problem(rows: 3, columns: 3)
            .Minimize(Norm.Nuclear)
            .Minimize(Norm.L1, weight: 0.6, offset: data.Values)
            .Solve(new SolverOptions { Gap = 1e-6 });
        #endregion
        AssertSolved([1, 1, 1, 1, 1, 1, 1, 1, 1], split);
    }

    [Fact]
    public void Certificates()
    {
        #region certificates
        var infeasible = new Problem(2)
            .SubjectTo(ConvexSet.L2Ball(1))
            .SubjectTo(ConvexSet.Box(2, 3))
            .Solve(); // Status is Infeasible, and the two ConstraintDuals are opposite multiples of (1, 1)

        var unbounded = new Problem(2)
            .MinimizeLinear([-1, 1])
            .SubjectTo(ConvexSet.Nonnegative)
            .Solve(); // Status is Unbounded, and Ray is (1, 0)
        #endregion
        Assert.Equal((SolverStatus.Infeasible, SolverStatus.Unbounded), (infeasible.Status, unbounded.Status));
        var (onBall, onBox) = (infeasible.ConstraintDuals[0], infeasible.ConstraintDuals[1]);
        Assert.All([onBall[1], -onBox[0], -onBox[1]], value => Assert.Equal(1, value / onBall[0], 1e-9));
        Assert.Equal([1, 0], unbounded.Ray!.Values.ToArray(), (p, q) => Math.Abs(p - q) < 1e-9);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void PartsOfOnesOwn(bool paper)
    {
        #region own-use
        var difference = LinearOperator.FromFunctions(
            rows: 1,
            columns: 2,
            apply: (x, y) => y[0] = x[1] - x[0],
            applyAdjoint: (y, x) => (x[0], x[1]) = (-y[0], y[0]));

        var problem = new Problem(2)
            .MinimizeSmooth(new Cosh())
            .Minimize(new RisingL1(), weight: 0.1)
            .SubjectTo(difference, offset: [], new AtLeast(1));
        #endregion
        var solution = problem.Solve(new SolverOptions { Gap = 1e-8, PaperSchedule = paper ? new PaperSchedule() : null });

        // With x = (t − ½, t + ½), the slope 2 sinh(t) cosh(½) + 0.1 is zero at the optimum.
        var t = Math.Asinh(-0.05 / Math.Cosh(0.5));
        AssertSolved([t - 0.5, t + 0.5], solution);
        Assert.InRange(solution.LowerBound!.Value, 2, (2 * Math.Cosh(t) * Math.Cosh(0.5)) + (0.1 * (t + 1.5)) + 1e-12);

        var leaving = new Problem(2).MinimizeLinear([1, -1]).SubjectTo(difference, [], new AtLeast(1));
        Assert.Equal(SolverStatus.Unbounded, leaving.Solve().Status);
        var normed = new Problem(2).Minimize(new RisingL1()).SubjectTo(difference, [], new AtLeast(1)).Solve();
        AssertSolved([-1, 0], normed);
        Assert.Equal(1, normed.LowerBound!.Value, 2e-4);
    }

    private static void AssertSolved(double[] expected, Solution solution)
    {
        Assert.Equal(SolverStatus.Optimal, solution.Status);
        Assert.Equal(expected, solution.X.Values.ToArray(), (p, q) => Math.Abs(p - q) < 1e-3);
    }

    #region own-types
    /// <summary>Σ (i + 1) |xᵢ|.</summary>
    private sealed class RisingL1 : INorm
    {
        public double Evaluate(ReadOnlySpan<double> x, int rows) => x.ToArray().Select((v, i) => (i + 1) * Math.Abs(v)).Sum();

        public double? EvaluateDual(ReadOnlySpan<double> y, int rows) => y.ToArray().Select((v, i) => Math.Abs(v) / (i + 1)).Max();

        public void Prox(ReadOnlySpan<double> x, int rows, double threshold, Span<double> destination)
        {
            for (var i = 0; i < x.Length; i++)
                destination[i] = Math.CopySign(Math.Max(0, Math.Abs(x[i]) - ((i + 1) * threshold)), x[i]);
        }
    }

    /// <summary>No entry is below a floor.</summary>
    private sealed class AtLeast(double floor) : IConvexSet
    {
        public void Project(ReadOnlySpan<double> x, Span<double> destination)
        {
            for (var i = 0; i < x.Length; i++)
                destination[i] = Math.Max(x[i], floor);
        }
    }

    /// <summary>Σ cosh xᵢ.</summary>
    private sealed class Cosh : ISmoothFunction
    {
        public double StrongConvexity => 1;

        public double Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
        {
            var value = 0.0;
            for (var i = 0; i < x.Length; i++)
                (value, gradient[i]) = (value + Math.Cosh(x[i]), Math.Sinh(x[i]));
            return value;
        }
    }
    #endregion
}
