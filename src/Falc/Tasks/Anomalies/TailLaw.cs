namespace Falc.Tasks;

/// <summary>
/// The law of ordinary scores: normal up to a knee, and exponential beyond it, as real noise often is.
/// </summary>
/// <param name="Knee">Where the tails begin, in units of the scale; infinite for the normal law.</param>
/// <param name="Scale">The standard deviation of the normal middle.</param>
internal readonly record struct TailLaw(double Knee, double Scale)
{
    /// <summary>True anomalies are taken to spread evenly over the orders of magnitude between these scores.</summary>
    private const double LeastAnomaly = 3;
    private const double LargestAnomaly = 300;

    /// <summary>The gain in log-likelihood that heavy tails must show. Chance gives about 1, and more for correlated scores.</summary>
    private const double Evidence = 10;

    public static TailLaw Normal => new(double.PositiveInfinity, 1);

    /// <summary>The likeliest law for the scores, taken as a mixture of ordinary ones and any share of true anomalies.</summary>
    public static TailLaw Fit(ReadOnlySpan<double> scores)
    {
        // Scores near zero are lumped together: rounded data has steps there that say nothing about the tails.
        var edges = new List<double> { 0, 1 };
        while (edges[^1] < LargestAnomaly)
            edges.Add(edges[^1] + Math.Max(0.25, edges[^1] / 12));
        var counts = new double[edges.Count - 1];
        foreach (var score in scores)
        {
            var edge = edges.BinarySearch(Math.Abs(score));
            if (Math.Abs(score) > 0)
                counts[Math.Min(counts.Length - 1, edge < 0 ? ~edge - 1 : edge)]++;
        }

        (TailLaw Law, double Fit) Best(params double[] knees) => knees
            .SelectMany(knee => Enumerable.Range(0, 26).Select(step => new TailLaw(knee, 1.1 * Math.Pow(0.96, step))))
            .Select(law => (law, law.LogLikelihood(edges, counts)))
            .MaxBy(candidate => candidate.Item2);
        var heavy = Best(2.5, 2, 1.7, 1.4, 1.2, 1, 0.8, 0.6);
        var isHeavy = heavy.Fit > Best(double.PositiveInfinity).Fit + Evidence && heavy.Law.Beyond(4) > Normal.Beyond(4);
        return isHeavy ? heavy.Law : Normal;
    }

    /// <summary>The chance that a score is larger than this in size.</summary>
    public double Beyond(double score) => Mass(score / Scale) / Mass(0);

    /// <summary>The score that is passed in size with this chance.</summary>
    public double Quantile(double chance)
    {
        var (low, high) = (0.0, 100.0);
        while (high - low > 1e-9)
        {
            var middle = (low + high) / 2;
            (low, high) = Beyond(middle) > chance ? (middle, high) : (low, middle);
        }

        return high;
    }

    /// <summary>
    /// The integral of exp(−t² / 2) from z on: by its series near the middle, and by Laplace's continued fraction beyond.
    /// </summary>
    private static double NormalMass(double z)
    {
        var sum = 0.0;
        if (z >= 3)
        {
            for (var k = 60; k > 0; k--)
                sum = k / (z + sum);
            return Math.Exp(-z * z / 2) / (z + sum);
        }

        for (var (term, k) = (z, 3); term > 1e-17; k += 2)
        {
            sum += term;
            term *= z * z / k;
        }

        return Math.Sqrt(Math.PI / 2) - (Math.Exp(-z * z / 2) * sum);
    }

    private double Mass(double z) => double.IsInfinity(Knee) ? NormalMass(z)
        : z >= Knee ? Math.Exp(Knee * ((Knee / 2) - z)) / Knee
        : NormalMass(z) - NormalMass(Knee) + Mass(Knee);

    private double LogLikelihood(List<double> edges, double[] counts)
    {
        var ordinary = new double[counts.Length];
        var anomalous = new double[counts.Length];
        for (var bin = 0; bin < counts.Length; bin++)
        {
            ordinary[bin] = Math.Max(1e-300, Beyond(edges[bin]) - Beyond(edges[bin + 1]));
            anomalous[bin] = edges[bin] < LeastAnomaly ? 0 : Math.Log(edges[bin + 1] / edges[bin]) / Math.Log(edges[^1] / LeastAnomaly);
        }

        // Expectation-maximization for the share of anomalies.
        var share = 0.01;
        double Density(int bin) => ((1 - share) * ordinary[bin]) + (share * anomalous[bin]) + 1e-300;
        var bins = Enumerable.Range(0, counts.Length).Where(bin => counts[bin] > 0).ToArray();
        for (var round = 0; round < 12 && bins.Length > 0; round++)
            share = bins.Sum(bin => counts[bin] * share * anomalous[bin] / Density(bin)) / counts.Sum();
        return bins.Sum(bin => counts[bin] * Math.Log(Density(bin)));
    }
}
