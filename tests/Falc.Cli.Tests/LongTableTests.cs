namespace Falc.Cli.Tests;

public sealed class LongTableTests : CommandTest
{
    [Theory]
    [InlineData("2024-03-{0:00}")]
    [InlineData("{0}")]
    public void ATaskSortsRowsThatGapsHaveScrambled(string format)
    {
        string Day(int day) => string.Format(System.Globalization.CultureInfo.InvariantCulture, format, day);
        var days = Enumerable.Range(1, 30).ToList();
        var lines = days.Where(day => day % 4 != 0).Select(day => $"{Day(day)},a,{day}")
            .Concat(days.Select(day => $"{Day(day)},b,{2 * day}"));
        var path = Save("long.csv", "day,site,value\n" + string.Join('\n', lines));
        Succeed("impute", path, "--cells", "day,site,value", "-o", PathOf("out"));
        Assert.Equal(days.Select(Day), File.ReadLines(PathOf("out/completed.csv")).Skip(1).Select(line => line.Split(',')[0].Trim('"')));
    }

    [Fact]
    public void ConvertPivotsALongTable()
    {
        Succeed("convert", Save("long.csv", "site,sensor,value\nx,a,1\nx,b,2\ny,a,3\n"), PathOf("wide.csv"), "--layout", "cells");
        Assert.Equal(["site,a,b", "x,1,2", "y,3,NaN"], File.ReadLines(PathOf("wide.csv")));
    }

    [Fact]
    public void TotalsAreKeptOnRequest()
    {
        var path = Save("sums.csv", "k,a,b\nx,1,2\ny,3,5\nz,1,1\nTotal,5,8\n");
        Assert.Contains("3 rows", Succeed("info", path).Output);
        Assert.Contains("4 rows", Succeed("info", path, "--keep-totals").Output);
    }

    [Theory]
    [InlineData("pcp {0}", "low-rank", 13)]
    [InlineData("anomalies {0}", "scores", 13)]
    [InlineData("sparse-pca {0} --samples --sparsity 0.1 --trace 0.1", "x", 5)]
    [InlineData("bp {0} {1} --layout cells --noise 1", "x", 4)]
    public void EveryCommandTakesALongTable(string line, string result, int lines)
    {
        var cells = from day in Enumerable.Range(1, 12) from sensor in Enumerable.Range(1, 4) select $"{day},{sensor},{day * sensor}.5";
        var table = Save("long.csv", "timestamp,sensor,value\n" + string.Join('\n', cells));
        var b = Save("b.csv", string.Join('\n', Enumerable.Range(1, 12).Select(day => $"{day}.5")));
        var outcome = Succeed([.. line.Split(' ').Select(word => word == "{0}" ? table : word == "{1}" ? b : word), "-o", PathOf("out")]);

        Assert.Contains("column ID in column 2 ('sensor')", outcome.Error);
        Assert.Equal(lines, File.ReadLines(PathOf($"out/{result}.csv")).Count());
    }

    [Theory]
    [InlineData("user,item,bought", "u{0},i{1},{2}", true)]
    [InlineData("user,item,", "u{0},i{1},", false)]
    [InlineData("user,item", "u{0},\"Pack of {1}, 20 or 30\"", false)]
    public void PurchasesAreReadHoweverTheyAreListed(string header, string format, bool listsZeros)
    {
        var lines =
            from user in Enumerable.Range(0, 30)
            from item in Enumerable.Range(0, 12)
            let bought = (user + item) % 3 == 0 ? 1 : 0
            where listsZeros || bought == 1
            select string.Format(System.Globalization.CultureInfo.InvariantCulture, format, user, item, bought);
        Succeed("recommend", Save("bought.csv", string.Join('\n', lines.Prepend(header))), "--top", "2", "-o", PathOf("out"));
        Assert.Equal(61, File.ReadLines(PathOf("out/recommendations.csv")).Count());
    }
}
