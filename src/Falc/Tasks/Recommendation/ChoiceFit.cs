using Falc.Interop;
using Falc.Models;
using Falc.Solver;
using Falc.Spectral;

namespace Falc.Tasks;

/// <summary>
/// Learns which items go together by shrinking the singular values of the matrix of zeros and ones, with each user's row at length
/// 1 so that all have an equal say. The rank is the one whose top tens find the most held-out choices.
/// </summary>
internal sealed record ChoiceFit(Outcome Outcome, Catalogue Catalogue, double? Precision, double? PopularityPrecision)
{
    private const int ListLength = 10;
    private const int MostRank = 128;
    private const int MostJudged = 2000;
    private const int MostHeldOut = 1_000_000;

    public static ChoiceFit Make(Run run, Observations cells, SolverOptions options)
    {
        var (heldOut, others) = cells.HoldOut(MostHeldOut);
        var training = cells.Pick(others);
        var wanted = Enumerable.Range(0, heldOut.Count).Select(k => (User: heldOut.Row(k), Item: heldOut.Column(k))).ToHashSet();
        int[] candidates = [.. wanted.Select(cell => cell.User).Distinct().Order()];
        var judged = new SeededRandom(1).Choose(Math.Min(MostJudged, candidates.Length), candidates.Length);
        var users = Array.ConvertAll(judged, k => candidates[k]);

        // A short list of items makes for a shorter top: with all unseen items listed, every ranking would find the same.
        var length = Math.Clamp((cells.Columns - (cells.Count / cells.Rows)) / 4, 1, ListLength);
        var popularity = Popularity(training);
        double Hits(Matrix factors) => new Audience(run.Workspace.Context, 1, new Catalogue(popularity, factors), training)
            .Top(run.Workspace.Context, users, length).Count(suggestion => wanted.Contains((suggestion.User, suggestion.Item)));

        var popularHits = Hits(new Matrix(0, cells.Columns));
        var (rank, hits) = BestRank(run, training, Hits);
        if (!IsClearlyMore(hits, popularHits))
            (rank, hits) = (0, popularHits);
        var byChance = ChanceHits(training, wanted, users, length);
        var (outcome, factors) = rank > 0 ? Solve(run, cells, rank, options) : (Outcome.Trivial, new Matrix(0, cells.Columns));
        var shares = Popularity(cells);
        if (rank == 0 && !IsClearlyMore(hits, byChance))
            Array.Fill(shares, shares.Average());
        var listed = (double)length * users.Length;
        return new ChoiceFit(outcome, new Catalogue(shares, factors), hits / listed, popularHits / listed);
    }

    /// <summary>Counts of hits vary by about their square root, so a gain must be twice that.</summary>
    private static bool IsClearlyMore(double hits, double rival) => hits > rival + (2 * Math.Sqrt(rival + 1));

    private static double ChanceHits(Observations training, HashSet<(int User, int Item)> wanted, int[] users, int length)
    {
        var seen = Counts(training, training.Rows, training.Row);
        return wanted.Where(cell => Array.BinarySearch(users, cell.User) >= 0)
            .Sum(cell => Math.Min(1, length / (training.Columns - seen[cell.User])));
    }

    private static (int Rank, double Hits) BestRank(Run run, Observations training, Func<Matrix, double> hitsOf)
    {
        using var buffers = run.Workspace.Scope();
        var leading = new SparseShrinkageModel(run, Normalized(training), Math.Min(MostRank, training.ShortSide - 1)).Factors();
        var best = (Rank: 0, Hits: 0.0);
        for (var rank = 1; rank < leading.Rank && run.Limit is null; rank *= 2)
        {
            var threshold = leading.SingularValues[rank];
            var hits = hitsOf(Filter(leading, rank, k => 1 - (threshold / leading.SingularValues[k])));
            best = hits > best.Hits ? (rank, hits) : best;
        }

        return best;
    }

    private static (Outcome Outcome, Matrix Factors) Solve(Run run, Observations cells, int rank, SolverOptions options)
    {
        using var buffers = run.Workspace.Scope();
        run.Next(options);
        var model = new SparseShrinkageModel(run, Normalized(cells), rank);
        var outcome = AugmentedLagrangian.Solve(model, new AdaptiveSchedule(), run);
        var answer = model.Factors();
        return (outcome, Filter(answer, answer.Rank, k => answer.SingularValues[k] / (answer.SingularValues[k] + model.Penalty)));
    }

    /// <summary>The F for which A Fᵀ F is A with each leading singular value multiplied by its share.</summary>
    private static Matrix Filter(LowRankMatrix svd, int rank, Func<int, double> share)
    {
        var factors = Matrix.FromRowMajor(svd.V.Values[..(rank * svd.V.Rows)], rank, svd.V.Rows);
        Factors.ScaleRows([.. Enumerable.Range(0, rank).Select(k => Math.Sqrt(share(k)))], factors.View, factors.View);
        return factors;
    }

    private static Observations Normalized(Observations cells)
    {
        var counts = Counts(cells, cells.Rows, cells.Row);
        return cells with { Values = [.. Enumerable.Range(0, cells.Count).Select(k => 1 / Math.Sqrt(counts[cells.Row(k)]))] };
    }

    private static double[] Popularity(Observations cells)
    {
        var counts = Counts(cells, cells.Columns, cells.Column);
        Vectors.Scale(1.0 / cells.Rows, counts, counts);
        return counts;
    }

    private static double[] Counts(Observations cells, int lines, Func<int, int> lineOf)
    {
        var counts = new double[lines];
        for (var k = 0; k < cells.Count; k++)
            counts[lineOf(k)]++;
        return counts;
    }
}
