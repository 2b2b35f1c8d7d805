namespace Falc.Cli.Tests;

public class TaskCommandTests : SolvingTest
{
    private string Page => File.ReadAllText(Path.Join(Results, "report.html"));

    [Fact]
    public void ImputeKeepsLabelsAndBoundsAndPlotsOverTime()
    {
        Solve("impute samples/sensors.csv --bounds humidity_pct=44:46 --report");
        var given = Sample("sensors.csv");
        var completed = Values("completed");
        Assert.Equal("2025-03-03 01:00", Data("completed").RowLabels![1]);
        Assert.All(Enumerable.Range(0, given.Rows).Where(i => double.IsNaN(given[i, 4])), i => Assert.InRange(completed[i, 4], 44, 46));
        Assert.Equal(["column", "gaps", "heldOutError", "meanError"], Table("column-errors.csv")[0]);
        Assert.InRange(Figure("heldOutError"), 0.1, 0.5 * Figure("meanError"));
        Assert.Contains("The fills over time", Page);
    }

    [Fact]
    public void AnomaliesListsTheCellsBeyondTheThreshold()
    {
        Solve("anomalies samples/sensors.csv --threshold 6 --report");
        var listed = Table("anomalies.csv")[1..];
        Assert.Equal((6, 15, 15), (Figure("threshold"), Figure("anomalies"), listed.Length));
        Assert.Equal(15, Values("scores").Values.ToArray().Count(score => Math.Abs(score) > 6));
        Assert.Equal(["co2_north_ppm", "heating_kW", "humidity_pct", "lighting_W", "north_C", "water_m3"], listed.Select(line => line[1])
            .Distinct().Order());
        Assert.Contains("Score of each row", Page);
    }

    [Fact]
    public void ATableOfCellsIsPivoted()
    {
        var lines = File.ReadLines(Shipped("samples/sensors.csv")).Take(200).Select(line => line.Split(',')).ToArray();
        var cells = lines[1..].SelectMany(line => Enumerable.Range(1, 10).Select(j => $"{line[j]},{lines[0][j]},{line[0]}"));
        Save("long.csv", string.Join('\n', cells.Prepend("reading,sensor,time")));
        Solve("impute ~/long.csv --cells time,sensor,reading");
        Assert.Equal(lines[0][1..], Data("completed").ColumnLabels);
        Assert.Equal(Sample("sensors.csv")[198, 2], Values("completed")[198, 2]);
        AssertRefused("reading, sensor, time", Words("impute ~/long.csv --cells when,sensor,reading --force"));
    }

    [Theory]
    [InlineData("{0},{1}", "")]
    [InlineData("{0};{1};1", "")]
    [InlineData("{0},{1},1700000{2}", "user,item,timestamp")]
    [InlineData("{0},{1},2024-01-01", "who,what,when")]
    public void ChoicesAreReadInTheirUsualForms(string form, string header)
    {
        Solve("recommend samples/purchases.csv --top 2 -o ~/plain");
        var pairs = File.ReadLines(Shipped("samples/purchases.csv")).Skip(1).Select(line => line.Split(','));
        var lines = pairs.Select((pair, k) => string.Format(null, form, pair[0], pair[1], k));
        Save("other.csv", string.Join('\n', lines.Prepend(header)).Trim());
        Solve("recommend ~/other.csv --top 2");
        Assert.Equal(
            File.ReadLines(PathOf("plain/recommendations.csv")).Select(line => line.Split(',')[1]),
            File.ReadLines(Path.Join(Results, "recommendations.csv")).Select(line => line.Split(',', ';')[1]));
    }

    [Fact]
    public void NewUsersAreFittedToAnEarlierResult()
    {
        Solve("recommend samples/ratings.csv --predict samples/wanted.csv --report -o ~/fit");
        var liked = File.ReadLines(Shipped("samples/ratings.csv")).Where(line => line.StartsWith("u007,", StringComparison.Ordinal))
            .ToList();
        Save("new.csv", string.Join('\n', liked.Append("u007,no-such-film,5").Prepend("user,item,rating")));
        Save("wanted.csv", string.Join('\n', liked.Prepend("user,item,rating")));
        Solve("recommend ~/new.csv --model ~/fit --top 4 --predict ~/wanted.csv --report");

        Assert.Contains("no-such-film", Warnings());
        Assert.Equal(4, Table("recommendations.csv")[1..].Count(line => !liked.Exists(rated => rated.Contains(line[1]))));
        var errors = Table("predictions.csv")[1..].Zip(
            liked, (found, line) => double.Parse(found[2], null) - double.Parse(line[^1..], null));
        Assert.InRange(errors.Average(Math.Abs), 0, 0.5);
        AssertRefused("holds one of 'pcp'", Words("recommend ~/new.csv --model Version1/pcp-finished --force"));
    }

    [Theory]
    [InlineData("impute")]
    [InlineData("anomalies")]
    public void ATrivialAnswerGetsNoGreenTick(string task)
    {
        var random = new Random(1);
        SaveChanged("noise.csv", new Matrix(300, 4), (row, column, _) => row % 50 == column ? double.NaN : random.NextDouble());
        Solve($"{task} ~/noise.csv --report");
        Assert.NotEqual("", Warnings());
        Assert.DoesNotContain("verdict good", Page);
    }

    [Theory]
    [InlineData("impute samples/sensors.csv")]
    [InlineData("anomalies samples/sensors.csv")]
    [InlineData("recommend samples/ratings.csv")]
    [InlineData("recommend samples/purchases.csv")]
    public void ALimitShowsInTheStatus(string line)
    {
        Assert.DoesNotContain("--resume", Solve($"{line} --time-limit 0 --report", ExitCode.Limit).Output);
        Assert.Contains("Stopped at the time limit", Page);
    }

    [Theory]
    [InlineData("--bounds takes", "impute samples/sensors.csv --bounds 5:1")]
    [InlineData("--bounds names 'wind'", "impute samples/sensors.csv --bounds wind=0:")]
    [InlineData("period of 500", "anomalies samples/visits.csv --period 500")]
    public void ARefusalNamesItsCause(string words, string line) => AssertRefused(words, Words(line));
}
