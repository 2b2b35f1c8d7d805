using Falc.Interop;

namespace Falc.General;

/// <summary>A copy of the iterate and the multipliers θ, and their way to and from the caller's units.</summary>
internal sealed class Snapshot(ScaledProblem problem)
{
    private readonly double[][] _duals = Allocate(problem);

    public double[] X { get; } = new double[problem.Size];

    /// <summary>The rank within the first nuclear-norm term.</summary>
    public int? Rank { get; private set; }

    public static int? RankOf(ScaledProblem problem)
    {
        foreach (var block in problem.All)
        {
            if (block.Function.Rank is { } rank)
                return rank;
        }

        return null;
    }

    /// <summary>The penalty, X and each part's multiplier, once they are known to fit the problem.</summary>
    public static Memory<double>[] Open(WarmStart warmStart, Problem source) =>
        warmStart.Open(WarmStartKind.Composite, [1, source.Size, .. source.Terms.Concat(source.Constraints).Select(part => part.Map.Rows)]);

    public void Take(ReadOnlySpan<double> x, double penalty)
    {
        x.CopyTo(X);
        Rank = RankOf(problem);
        for (var part = 0; part < _duals.Length; part++)
        {
            if (problem.ByPart[part] is { } block)
                Vectors.Scale(1 / penalty, block.Multiplier, _duals[part]);
        }
    }

    public void RestoreMultipliers(double penalty)
    {
        for (var part = 0; part < _duals.Length; part++)
        {
            if (problem.ByPart[part] is { } block)
                Vectors.Scale(penalty, _duals[part], block.Multiplier);
        }
    }

    public Matrix CallersX()
    {
        var x = Matrix.Uninitialized(problem.Source.Rows, problem.Source.Columns);
        Vectors.Scale(problem.Unit, X, x.Values);
        return x;
    }

    /// <summary>The multipliers of the terms and then of the constraints.</summary>
    public double[][] CallersDuals()
    {
        var duals = Allocate(problem);
        for (var part = 0; part < duals.Length; part++)
        {
            problem.ByPart[part]?.ScaleRows(_duals[part], duals[part]);
            Vectors.Scale(problem.Slope, duals[part], duals[part]);
        }

        return duals;
    }

    public WarmStart Save(double penalty)
    {
        var x = new double[X.Length];
        Vectors.Scale(problem.Unit, X, x);
        return new(WarmStartKind.Composite, [new[] { penalty * problem.Unit / problem.Slope }, x, .. CallersDuals()]);
    }

    /// <summary>Takes an earlier solve's state, whose scaling may differ from this one's, and returns its penalty.</summary>
    public double Load(WarmStart warmStart)
    {
        var parts = Open(warmStart, problem.Source);
        Vectors.Scale(1 / problem.Unit, parts[1].Span, X);
        for (var part = 0; part < _duals.Length; part++)
        {
            var dual = _duals[part];
            Array.Fill(dual, problem.Slope);
            problem.ByPart[part]?.ScaleRows(dual, dual);
            for (var i = 0; i < dual.Length; i++)
                dual[i] = parts[part + 2].Span[i] / dual[i];
        }

        return parts[0].Span[0] > 0 ? parts[0].Span[0] * problem.Slope / problem.Unit : throw WarmStart.Mismatch();
    }

    private static double[][] Allocate(ScaledProblem problem)
    {
        var terms = problem.Source.Terms;
        var constraints = problem.Source.Constraints;
        var duals = new double[terms.Count + constraints.Count][];
        for (var part = 0; part < duals.Length; part++)
            duals[part] = new double[(part < terms.Count ? terms[part] : constraints[part - terms.Count]).Map.Rows];
        return duals;
    }
}
