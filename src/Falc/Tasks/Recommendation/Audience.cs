using Falc.Interop;
using Falc.Models;

namespace Falc.Tasks;

/// <summary>Users as a catalogue sees them: what each has chosen, and their coefficients on its choice factors and its tastes.</summary>
internal sealed class Audience
{
    /// <summary>Scores are formed for as many users at once as fit in this many cells.</summary>
    private const int BlockCells = 1 << 19;

    /// <summary>Beside choice factors, popularity only breaks ties, as it must for a user who has chosen nothing.</summary>
    private const double TieBreak = 1e-6;
    private readonly SparsePattern _seen;
    private readonly Matrix _choices;
    private readonly Matrix _tastes;

    /// <summary>Without <paramref name="tastes"/>, each user's are their conditional mean, given their ratings.</summary>
    public Audience(NativeContext context, int threads, Catalogue catalogue, Observations cells, Matrix? tastes = null)
    {
        Catalogue = catalogue;
        Threads = threads;
        _seen = cells.IsTall
            ? new SparsePattern(cells.Rows, cells.Columns, cells.LongIndices, cells.ShortIndices)
            : new SparsePattern(cells.Rows, cells.Columns, cells.ShortIndices, cells.LongIndices);
        _choices = new Matrix(catalogue.Choices.Rows, Count);
        if (_choices.Rows > 0)
            _seen.Gather(context, [.. Enumerable.Repeat(1.0, cells.Count)], catalogue.Choices.View, _choices.View);
        _tastes = tastes ?? Infer(context, cells.Values);
    }

    public Catalogue Catalogue { get; }

    public int Threads { get; }

    public int Count => _seen.Lines;

    /// <summary>A column of standardized coefficients for each user.</summary>
    public Matrix Tastes => _tastes;

    public int SeenCount(int user) => _seen.Start(user + 1) - _seen.Start(user);

    public double Predict(int user, int item)
    {
        if (Catalogue.Scale is not { } scale)
        {
            return item < 0 ? 0
                : user < 0 || _choices.Rows == 0 ? Catalogue.Popularity[item]
                : Math.Clamp(Vectors.Dot(_choices.Column(user), Catalogue.Choices.Column(item)), 0, 1);
        }

        var rating = item < 0 ? Catalogue.AverageItem.Rating : Catalogue.MeanRatings[item];
        if (user >= 0)
            rating += Vectors.Dot(_tastes.Column(user), item < 0 ? Catalogue.AverageItem.Tastes : Catalogue.Tastes.Column(item));
        return Math.Clamp(rating, scale.Lowest, scale.Highest);
    }

    /// <summary>
    /// Ranks by how likely a user is to choose an item, times how much they would like it. Predicted ratings alone would favour
    /// obscure items that a few fans rated well.
    /// </summary>
    public List<Suggestion> Top(NativeContext context, int[] users, int count)
    {
        var items = Catalogue.Count;
        var width = Math.Clamp(BlockCells / items, 1, Math.Max(1, users.Length));
        var affinities = new Matrix(items, width);
        var ratings = new Matrix(items, Catalogue.Scale is null ? 0 : width);
        var suggestions = new List<Suggestion>();
        foreach (var block in users.Chunk(width))
        {
            Expand(context, Catalogue.Choices, _choices, block, affinities);
            if (Catalogue.Scale is not null)
                Expand(context, Catalogue.Tastes, _tastes, block, ratings);
            for (var k = 0; k < block.Length; k++)
            {
                var scores = affinities.Column(k);
                Vectors.Add(_choices.Rows == 0 ? 1 : TieBreak, Catalogue.Popularity, scores);
                if (Catalogue.Scale is { } scale)
                    WeighByLiking(scores, ratings.Column(k), scale);
                AddBest(suggestions, block[k], scores, count);
            }
        }

        return suggestions;
    }

    private static void Expand(NativeContext context, Matrix factors, Matrix coefficients, int[] users, Matrix destination)
    {
        var chosen = new Matrix(coefficients.Rows, users.Length);
        for (var k = 0; k < users.Length; k++)
            coefficients.Column(users[k]).CopyTo(chosen.Column(k));
        context.Multiply(factors.View.T, chosen.View, destination.View.ColumnRange(0, users.Length));
    }

    private void WeighByLiking(Span<double> scores, ReadOnlySpan<double> ratings, RatingScale scale)
    {
        for (var item = 0; item < scores.Length; item++)
        {
            var liking = (Catalogue.MeanRatings[item] + ratings[item] - scale.Lowest) / (scale.Highest - scale.Lowest);
            scores[item] *= scores[item] > 0 ? Math.Max(0, liking) : 1;
        }
    }

    private void AddBest(List<Suggestion> suggestions, int user, Span<double> scores, int count)
    {
        for (var slot = _seen.Start(user); slot < _seen.Start(user + 1); slot++)
            scores[_seen.Position(slot)] = double.NegativeInfinity;
        var worstFirst = new PriorityQueue<int, double>();
        var bar = double.NegativeInfinity;
        for (var item = 0; item < scores.Length; item++)
        {
            if (!(scores[item] > bar))
                continue;
            worstFirst.Enqueue(item, scores[item]);
            if (worstFirst.Count > count)
                worstFirst.Dequeue();
            bar = worstFirst.Count == count ? scores[worstFirst.Peek()] : bar;
        }

        var first = suggestions.Count;
        while (worstFirst.TryDequeue(out var item, out var score))
            suggestions.Add(new Suggestion(user, item, score));
        suggestions.Reverse(first, suggestions.Count - first);
    }

    private Matrix Infer(NativeContext context, double[] ratings)
    {
        var tastes = new Matrix(Catalogue.Tastes.Rows, Count);
        if (Catalogue.Scale is not { } scale)
            return tastes;
        var loadings = new Matrix(tastes.Rows, Catalogue.Count);
        Vectors.Scale(1 / scale.Noise, Catalogue.Tastes.Values, loadings.Values);
        var posterior = new Posterior(context, loadings);
        for (var user = 0; user < Count; user++)
        {
            int[] slots = [.. Enumerable.Range(_seen.Start(user), SeenCount(user))];
            var items = Array.ConvertAll(slots, _seen.Position);
            var surprises = Array.ConvertAll(
                slots, slot => (ratings[_seen.Entry(slot)] - Catalogue.MeanRatings[_seen.Position(slot)]) / scale.Noise);
            posterior.Observe(items);
            posterior.Mean(items, surprises, tastes.Column(user));
        }

        return tastes;
    }
}
