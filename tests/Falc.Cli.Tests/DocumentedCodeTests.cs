using Falc.IO;

namespace Falc.Cli.Tests;

/// <summary>The C# of the model pages, word for word, with its planted answers.</summary>
[Collection(nameof(InSampleFolder))]
public class DocumentedCodeTests : InSampleFolder
{
    [Fact]
    public void Files()
    {
        MatrixData data = MatrixFile.Read("samples/sensors.csv", new ReadOptions { MissingMarks = ["-999"] });
        Matrix values = data.ToDense();
        MatrixFile.Write("copy.csv", data.WithValues(values), overwrite: true);

        Assert.Equal(data.RowLabels, MatrixFile.Read("copy.csv").RowLabels);
    }

    [Fact]
    public void ImputePage()
    {
        Matrix readings = MatrixFile.Read("samples/sensors.csv").ToDense();
        ImputationResult filled = Imputation.Solve(readings);
        Matrix table = filled.Completed;
        double error = filled.Columns[0].HeldOutError; // in degrees

        Assert.DoesNotContain(double.NaN, table.Values.ToArray());
        Assert.InRange(error, 0.1, 0.5 * filled.Columns[0].MeanError);
    }

    [Fact]
    public void AnomaliesPage()
    {
        Matrix visits = MatrixFile.Read("samples/visits.csv").ToDense();
        AnomalyResult found = AnomalyDetection.Solve(visits);
        int[] days = [.. found.Anomalies.Select(anomaly => anomaly.Row)]; // 523 and 200

        Assert.Equal([523, 200], days);
    }

    [Fact]
    public void RecommendPage()
    {
        // Ten users like items 0 to 2 and not item 3. The last has not seen item 2.
        int[] users = [.. Enumerable.Range(0, 40).Where(k => k != 38).Select(k => k / 4)];
        int[] items = [.. Enumerable.Range(0, 40).Where(k => k != 38).Select(k => k % 4)];
        double[] stars = [.. items.Select(item => item < 3 ? 5.0 : 1.0)];
        RecommendationResult learnt = Recommendation.Solve(new SparseMatrix(10, 4, users, items, stars));
        Suggestion best = learnt.TopFor(user: 9, count: 1)[0]; // item 2

        SparseMatrix newcomer = new(1, 4, new[] { 0 }, new[] { 0 }, new[] { 5.0 });
        double rating = Recommendation.SolveForNewUsers(learnt, newcomer).Predict(user: 0, item: 3); // about 1

        Assert.Equal(2, best.Item);
        Assert.Equal(1, rating, 0.2);
    }

    [Fact]
    public void BackgroundPage()
    {
        List<double> shares = [];
        using var subtraction = new BackgroundSubtraction(height: 48, width: 64, channels: 1, split => shares.Add(split.MovingShare));
        for (int time = 0; time < 30; time++)
        {
            // Any source will do. Here a bright bar crosses a grey wall.
            byte[] frame = [.. Enumerable.Range(0, 48 * 64).Select(at => (byte)(at % 64 / 4 == time % 16 ? 250 : 100))];
            subtraction.Push(frame);
        }

        BackgroundResult clip = subtraction.Finish(); // clip.MovingShare is 1/16

        Assert.Equal(Enumerable.Repeat(1.0 / 16, 30), shares);
        Assert.Equal(1.0 / 16, clip.MovingShare);
    }

    [Fact]
    public void RobustPcaPage()
    {
        Matrix readings = MatrixFile.Read("samples/exact/rooms.csv").ToDense();
        RobustPcaResult split = RobustPca.Solve(readings);
        double fault = split.Sparse[47, 22]; // 8.6

        double noise = RobustPca.EstimateNoise(readings);
        RobustPcaResult stable = RobustPca.Solve(readings, new RobustPcaOptions { Noise = noise });
        int[] ranks = [.. RobustPca.SolveNoisePath(readings, [10, 3, 1]).Select(result => result.Rank)];

        Matrix week = MatrixFile.Read("samples/exact/rooms-next-week.csv").ToDense();
        RobustProjectionResult days = RobustProjection.Solve(split.Factors.V, week.Transpose());
        double newFault = days.Sparse[19, 3]; // 6.5

        Assert.Equal(8.6, fault, 0.01);
        Assert.Equal(8.6, stable.Sparse[47, 22], 0.01);
        Assert.Equal([3, 3, 3], ranks);
        Assert.Equal(6.5, newFault, 0.01);
    }

    [Fact]
    public void CompletionPage()
    {
        Matrix gaps = MatrixFile.Read("samples/gaps.csv").ToDense();
        CompletionResult filled = MatrixCompletion.Solve(gaps);
        double cell = filled.Factors[0, 0];
        double[] norms = [.. MatrixCompletion.SolveNoisePath(gaps, [30, 10, 3]).Select(result => result.Objective)];

        Assert.Equal(2, filled.Rank);
        Assert.Equal(Math.Round(cell), cell, 0.01);
        Assert.Equal(norms.Order(), norms);
    }

    [Fact]
    public void NuclearNormSection()
    {
        // Three measurements of a 2×2 matrix, column by column: X[0,0] = 1, X[1,0] = 1 and X[0,1] + X[1,0] = 2.
        ILinearOperator a = LinearOperator.Dense(Matrix.FromArray(new double[,] { { 1, 0, 0, 0 }, { 0, 1, 0, 0 }, { 0, 1, 1, 0 } }));
        Solution ones = NuclearNormMinimization.Solve(rows: 2, columns: 2, a, [1, 1, 2]);
        double norm = ones.Objective; // 2, that of the matrix of ones

        Assert.Equal(2, norm, 1e-3);
    }

    [Fact]
    public void BasisPursuitPage()
    {
        ILinearOperator a = LinearOperator.Dense(MatrixFile.Read("samples/bp-a.csv").ToDense());
        Matrix b = MatrixFile.Read("samples/bp-b.csv").ToDense();
        double entry = BasisPursuit.Solve(a, b).X[7, 0]; // 3
        double[] norms = [.. BasisPursuit.SolveNoisePath(a, b, [10, 1, 0.1]).Select(result => result.Objective)];

        int[] rows = [.. MatrixFile.Read("samples/dct-rows.csv").ToDense().Values.ToArray().Select(row => (int)row)];
        Matrix values = MatrixFile.Read("samples/dct-values.csv").ToDense();
        BasisPursuitResult signal = BasisPursuit.Solve(LinearOperator.SubsampledDct(256, rows), values);

        Assert.Equal(3, entry, 1e-3);
        Assert.Equal(norms.Order(), norms);
        Assert.Equal(4, signal.X[91, 0], 1e-3);
    }

    [Fact]
    public void RealizationPage()
    {
        Matrix response = MatrixFile.Read("samples/impulse.csv").ToDense();
        RealizationResult model = SystemRealization.Solve(response.Values, noise: 0.01);
        int order = model.Order; // 3, the side of model.A

        Assert.Equal((3, 3), (order, model.A.Rows));
    }

    [Fact]
    public void RealizationPageWithRecords()
    {
        Matrix outputs = MatrixFile.Read("samples/plant-outputs.csv").ToDense();
        Matrix inputs = MatrixFile.Read("samples/plant-inputs.csv").ToDense();
        IdentificationResult plant = SystemIdentification.FromRecords(outputs, inputs);
        double worstFit = plant.Fit.Min(); // 0.94, with plant.Order 3

        Assert.Equal(3, plant.Order);
        Assert.Equal(0.94, worstFit, 0.005);
    }

    [Fact]
    public void SparsePcaPageWithCounts()
    {
        Matrix answers = MatrixFile.Read("samples/survey.csv").ToDense();
        SparseComponents found = SparsePca.WithNonzeros(SparsePca.Covariance(answers), [3, 3]);
        Matrix scores = SparsePca.Scores(answers, found.Loadings); // 200×2

        Assert.Equal((200, 2), (scores.Rows, scores.Columns));
    }

    [Fact]
    public void SparsePcaPage()
    {
        Matrix covariance = SparsePca.Covariance(MatrixFile.Read("samples/survey.csv").ToDense());
        SparsePcaResult components = SparsePca.Solve(covariance, sparsity: 0.15, trace: 0.25);
        double share = components.ExplainedVariance.Sum() / components.TotalVariance; // 0.91

        Assert.Equal(0.91, share, 0.005);
    }

    [Fact]
    public void ConicPage()
    {
        Matrix cost = Matrix.FromArray(new double[,] { { 1, -2, 0 }, { -2, 1, 0 }, { 0, 0, 3 } });
        Matrix lowerLimit = new(3, 3) { [2, 2] = 1 };
        Solution solution = ConicProgram.Solve(cost, regularization: 0.5, LinearOperator.Identity(9), lowerLimit);
        double objective = solution.Objective; // 3

        Assert.Equal(3, objective, 1e-3);
    }
}
