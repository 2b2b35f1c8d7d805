using Falc.Interop;
using Falc.Models;
using Falc.Solver;

namespace Falc.Tasks;

/// <summary>Expected values and scores for a table or for one column, and what they rest on.</summary>
internal sealed record Scoring(Outcome Outcome, Matrix Expected, Matrix Scores, int Rank)
{
    public int? Period { get; init; }
}

/// <summary>
/// Scores a table of about unit spread. A convex split names the first suspects. The patterns and each column's noise are then
/// refitted without the suspect cells, and the suspects judged anew, until neither changes.
/// </summary>
internal sealed class RobustRefit
{
    /// <summary>A cell beyond this score is left out of the fit. Normal noise loses this share of its variance by that.</summary>
    private const double Cut = 3.5;
    private const double TrimmedVariance = 0.994;

    /// <summary>The split sees no cell larger than this, so that a giant one cannot set its scale.</summary>
    private const double SplitCap = 30;

    /// <summary>The split's suspects stay out for this many rounds, while the noise levels come down from the columns' spreads.</summary>
    private const int GuidedRounds = 3;
    private const int MostRounds = 12;
    private const double Settled = 0.02;

    /// <summary>Columns in one unit share their noise level with enough neighbours to have this many cells.</summary>
    private const double PooledCells = 150;
    private readonly Matrix _data;
    private readonly double[] _floors;
    private readonly int _pooling;
    private readonly Matrix _cleaned;
    private readonly Matrix _expected;
    private readonly Matrix _scores;
    private readonly bool[] _isTrusted;
    private readonly double[] _noises;
    private readonly double[] _counts;
    private readonly double[] _freedoms;

    private RobustRefit(Matrix data, double[] floors, bool isOneUnit)
    {
        _data = data;
        _floors = floors;
        _pooling = isOneUnit ? Math.Min((data.Columns - 1) / 2, (int)Math.Ceiling(PooledCells / data.Rows / 2 - 0.5)) : 0;
        _cleaned = new Matrix(data.Rows, data.Columns);
        _expected = new Matrix(data.Rows, data.Columns);
        _scores = new Matrix(data.Rows, data.Columns);
        _isTrusted = new bool[data.Values.Length];
        _noises = new double[data.Columns];
        _counts = new double[data.Columns];
        _freedoms = new double[data.Columns];
    }

    /// <summary>Scores every cell. No column's noise is taken to be below its floor.</summary>
    public static Scoring Score(Run run, SolverOptions options, Matrix data, double[] floors, bool isOneUnit)
    {
        using var buffers = run.Workspace.Scope();
        var capped = Matrix.FromColumnMajor(data.Values, data.Rows, data.Columns);
        foreach (ref var cell in capped.Values)
            cell = Math.Clamp(cell, -SplitCap, SplitCap);
        var split = RobustPca.Fit(run, capped, options, weight: null, noiseShare: 0);

        var refit = new RobustRefit(data, floors, isOneUnit);
        var model = new FactorModel(run.Workspace, data.Rows, data.Columns);
        refit.StartFrom(split.LowRank);
        for (var round = 1; ; round++)
        {
            model.Fit(refit._cleaned, refit._noises, Array.ConvertAll(refit._counts, count => Math.Max(1, count) / data.Rows));
            refit.JudgeRows(run.Workspace.Context, model, keepsSuspects: round <= GuidedRounds);
            var ratios = refit.NoiseRatios(model.Loadings.Rows);
            var isSettled = Array.TrueForAll(ratios, ratio => Math.Abs(ratio - 1) < Settled) || run.Limit is not null;
            if (round == MostRounds || (isSettled && round > GuidedRounds + 1))
                return new Scoring(split.Outcome, refit._expected, refit.Calibrated(ratios), model.Loadings.Rows);
            Vectors.Multiply(1, ratios, refit._noises, refit._noises);
        }
    }

    /// <summary>The value of Student's t that is as rare as a normal z.</summary>
    private static double StudentFor(double z, double freedom) => Math.Sqrt(freedom * double.ExpM1(z * z / (freedom - 0.5)));

    /// <summary>Suspects the cells that are far from the low-rank part, and also far beyond those that it leaves as noise.</summary>
    private void StartFrom(Matrix lowRank)
    {
        var rest = new double[_data.Rows];
        for (var column = 0; column < _data.Columns; column++)
        {
            Vectors.Combine(1, _data.Column(column), -1, lowRank.Column(column), rest);
            var limit = Math.Max(Cut * _floors[column], 2 * RobustStatistics.SizeAbove(rest, share: 0.85));
            for (var row = 0; row < rest.Length; row++)
            {
                var isTrusted = _isTrusted[(column * rest.Length) + row] = Math.Abs(rest[row]) <= limit;
                _cleaned[row, column] = isTrusted ? _data[row, column] : lowRank[row, column];
                _counts[column] += isTrusted ? 1 : 0;
            }

            _noises[column] = Math.Max(_floors[column], Vectors.Norm(_cleaned.Column(column)) / Math.Sqrt(rest.Length));
        }

        if (_pooling > 0)
            Array.Fill(_noises, Vectors.Norm(_noises) / Math.Sqrt(_noises.Length));
        Array.Fill(_freedoms, double.MaxValue);
    }

    private void JudgeRows(NativeContext context, FactorModel model, bool keepsSuspects)
    {
        var (rows, columns) = (_data.Rows, _data.Columns);
        var judge = new RowJudge(context, model.Loadings);
        var limits = Array.ConvertAll(_freedoms, freedom => freedom < 1e6 ? StudentFor(Cut, freedom) : Cut);
        var values = new double[columns];
        var cuts = new double[columns];
        var gains = new double[columns];
        var isTrusted = new bool[columns];
        Span<double> data = _data.Values, cleaned = _cleaned.Values, expected = _expected.Values, scores = _scores.Values;
        for (var row = 0; row < rows; row++)
        {
            var root = Math.Sqrt(1 - model.RowLeverages[row]);
            for (int j = 0, cell = row; j < columns; j++, cell += rows)
            {
                // A cell that the patterns were fitted to lies nearer to them than it would have; any other is further.
                gains[j] = _isTrusted[cell] ? 1 / root : root;
                cuts[j] = limits[j] / gains[j];
                values[j] = (data[cell] - model.Means[j]) / _noises[j];
                isTrusted[j] = keepsSuspects ? _isTrusted[cell] : !double.IsNaN(values[j]);
            }

            judge.Judge(values, cuts, isTrusted);
            for (int j = 0, cell = row; j < columns; j++, cell += rows)
            {
                var prediction = _isTrusted[cell] ? values[j] - ((values[j] - judge.Expected[j]) / (root * root)) : judge.Expected[j];
                expected[cell] = model.Means[j] + (_noises[j] * prediction);
                scores[cell] = gains[j] * judge.Scores[j];
                cleaned[cell] = isTrusted[j] ? data[cell] : model.Means[j] + (_noises[j] * judge.Expected[j]);
                _isTrusted[cell] = isTrusted[j];
            }
        }
    }

    /// <summary>By how much each column's noise level must change for its trusted scores to have variance 1.</summary>
    private double[] NoiseRatios(int rank)
    {
        var columns = _data.Columns;
        var squares = new double[columns];
        Array.Clear(_counts);
        var scores = _scores.Values;
        for (int column = 0, cell = 0; column < columns; column++)
        {
            for (var row = 0; row < _data.Rows; row++, cell++)
            {
                squares[column] += _isTrusted[cell] ? scores[cell] * scores[cell] : 0;
                _counts[column] += _isTrusted[cell] ? 1 : 0;
            }
        }

        var ratios = new double[columns];
        for (var column = 0; column < columns; column++)
        {
            int[] pool = [.. Enumerable.Range(column - _pooling + columns, (2 * _pooling) + 1).Select(j => j % columns)];
            var count = pool.Sum(j => _counts[j]);
            var noise = Math.Sqrt(pool.Sum(j => squares[j] * _noises[j] * _noises[j]) / Math.Max(1, count) / TrimmedVariance);
            ratios[column] = count > 0 ? Math.Max(noise, _floors[column]) / _noises[column] : 1;
            _freedoms[column] = noise > _floors[column] ? Math.Max(2, count - (pool.Length * (rank + 1))) : double.MaxValue;
        }

        return ratios;
    }

    /// <summary>
    /// A noise level from few cells is uncertain, so its scores follow Student's t. They are mapped to normal ones as far as the
    /// usual thresholds, and in proportion from there on.
    /// </summary>
    private Matrix Calibrated(double[] ratios)
    {
        const double Far = 4.5;
        for (var column = 0; column < _data.Columns; column++)
        {
            var freedom = Math.Min(_freedoms[column], 1e6);
            var far = StudentFor(Far, freedom);
            foreach (ref var score in _scores.Column(column))
                score /= ratios[column];
            if (_freedoms[column] < double.MaxValue)
                LevelNoise.EvenOut(_expected.Column(column), _noises[column], _scores.Column(column));
            foreach (ref var score in _scores.Column(column))
            {
                var t = score;
                score = Math.Abs(t) < far ? Math.CopySign(Math.Sqrt((freedom - 0.5) * double.LogP1(t * t / freedom)), t) : t * Far / far;
            }
        }

        return _scores;
    }
}
