namespace Falc.IO.Tests;

public class MatrixMarketTests : FileTest
{
    [Theory]
    [InlineData("array real general\n% note\n2 2\n1\n2\n\n3\n4.5D0\n", "1 3; 2 4.5")]
    [InlineData("array integer symmetric\n2 2\n1\n2\n3\n", "1 2; 2 3")]
    [InlineData("array real skew-symmetric\n3 3\n1\n2\n3\n", "0 -1 -2; 1 0 -3; 2 3 0")]
    [InlineData("COORDINATE Real General\r\n2 3 2\r\n 1  3\t5\r\n2 1 nan", "0 0 5; NaN 0 0")]
    [InlineData("coordinate pattern symmetric\n2 2 2\n2 1\n2 2\n", "0 1; 1 1")]
    [InlineData("coordinate real skew-symmetric\n2 2 1\n2 1 4\n", "0 -4; 4 0")]
    public void EveryKindIsRead(string text, string expected) => Assert.Equal(expected, Show(MatrixFile.Read(SaveMarket(text))));

    [Fact]
    public void ZerosAndRepeatsAreKept() =>
        Assert.Equal(
            [0, 2, 3], MatrixFile.Read(SaveMarket("coordinate real general\n9 9 3\n1 1 0\n2 2 2\n2 2 3\n")).Sparse!.Values.ToArray());

    [Theory]
    [InlineData("coordinate complex general\n1 1 1\n1 1 1 1\n", "complex")]
    [InlineData("array real general\n900000000 900000000\n1\n", "promises|GB")]
    [InlineData("coordinate real general\n9000000000 2 1\n1 1 1\n", "limit")]
    [InlineData("coordinate real general\n2 2 2\n1 1 1\n", "after 1 of the 2")]
    [InlineData("coordinate real general\n2 2 1\n1 1 1\n2 2 2\n", "line 4|more entries")]
    [InlineData("coordinate real general\n2 2 1\n0 1 1\n", "line 3|'0'|from 1 to 2")]
    [InlineData("coordinate real general\n2 2 1\n1 1 1,500\n", "line 3|'1,500'")]
    [InlineData("coordinate real symmetric\n2 3 0\n", "symmetric")]
    [InlineData("list real general\n1 1\n1\n", "banner")]
    public void FaultsAreNamed(string text, string words) => AssertRefused(SaveMarket(text), words);

    [Fact]
    public void CoordinatesWithoutABannerAreNoTable() => AssertRefused(Save("2 2 1\n1 1 5\n", "bare.mtx"), "banner");

    private string SaveMarket(string text) => Save("%%MatrixMarket matrix " + text, "in.mtx");
}
