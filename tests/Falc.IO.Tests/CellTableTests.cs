using System.Text;
using Falc.IO.Cells;
using Falc.IO.Text;

namespace Falc.IO.Tests;

public class CellTableTests : FileTest
{
    [Theory]
    [InlineData("ann,x,4.5\nann,y,1\nbob,x,2\n", "ann|bob", "x|y")]
    [InlineData("who;what;how\nann;x;4,5\nann;y;1\nbob;x;2\nbob;y;\n", "ann|bob", "x|y")]
    [InlineData("1::10::4.5::978300760\n1::20::1::978300761\n2::10::2::978300762\n", "1|2", "10|20")]
    [InlineData("1\t10\t4.5\t881250949\n1\t20\t1\t881250950\n2\t10\t2\t881250951\n", "1|2", "10|20")]
    [InlineData("Ratings\n\nuserId,movieId,rating,timestamp\n1,007,4.5,9\n1,7,1,9\n2,007,2,9\n", "1|2", "007|7")]
    [InlineData(",when,item_id,user_id,score\n0,today,x,ann,4.5\n1,today,y,ann,1\n2,today,x,bob,2\n", "ann|bob", "x|y")]
    [InlineData("a,\"x, the film\",4.5,2024-01-01\na,y,1,2024-01-02\nb,\"x, the film\",2,2024-01-03\n", "a|b", "x, the film|y")]
    [InlineData("a,b,c,time\n1,10,4.5,2024-01-01\n1,20,1,2024-01-01\n2,10,2,2024-01-01\n", "1|2", "10|20")]
    [InlineData("1.0e+00 1.0e+01 4.5\n1.0e+00 2.0e+01 1\n2.0e+00 1.0e+01 2\n", "1|2", "10|20")]
    [InlineData("1,10,4.5,\n1,20,1,\n2,10,2,\n", "1|2", "10|20")]
    [InlineData("Who,What,\nuser,item,rating\n1,10,4.5\n1,20,1\n2,10,2\n", "1|2", "10|20")]
    public void RatingsAreToldFromMatrices(string text, string rows, string columns)
    {
        var data = CellTable.Read(Save(text));
        Assert.Equal((3, "4.5 1; 2 0", rows, columns), (data.Sparse?.Count, Show(data), Show(data.RowLabels), Show(data.ColumnLabels)));
    }

    [Theory]
    [InlineData("1.5,2,3\n4,5,6\n", "1.5 2 3; 4 5 6")]
    [InlineData("1,2,3\n1,,6\n", "1 2 3; 1 NaN 6")]
    [InlineData("1,2,3\n4,5,\n", "1 2 3; 4 5 NaN")]
    [InlineData("name,a,b\nx,1,2\ny,1,NA\n", "1 2; 1 NaN")]
    [InlineData("1,2\n3,\n", "1 2; 3 NaN")]
    public void MatricesAreToldFromRatings(string text, string expected)
    {
        var data = CellTable.Read(Save(text));
        Assert.Equal((expected, null), (Show(data), data.Sparse));
    }

    [Fact]
    public void TheLayoutSettlesAnUnclearTable()
    {
        var path = Save("1,2,3\n4,5,6\n");
        Assert.Contains("--layout", Assert.Throws<MatrixFormatException>(() => CellTable.Read(path)).Message);
        Assert.Equal("1 2 3; 4 5 6", Show(CellTable.Read(path, InputLayout.Matrix)));
        Assert.Equal("3 0; 0 6", Show(CellTable.Read(path, InputLayout.Cells)));
    }

    [Theory]
    [InlineData("user,item,rating\na,x,1\nb,y,4..5\n", "line 3, column 3")]
    [InlineData("user,item,rating\na,x,1\nb,,2\n", "line 3, column 2")]
    [InlineData("user,item,rating\na,x,1\nb,y\nc,z,2\n", "line 3 has 2 cells")]
    [InlineData("a,x,4..5\na,y,1\nb,x,2\n", "line 1, column 3")]
    [InlineData("a,x,oops\na,y,1\nb,x,2\n", "line 1, column 3")]
    public void FaultsAreNamed(string text, string words) =>
        Assert.Contains(words, Assert.Throws<MatrixFormatException>(() => CellTable.Read(Save(text), InputLayout.Cells)).Message);

    [Theory]
    [InlineData("user,item\nbob,=y\neve,x\n")]
    [InlineData("who\twhat\nbob\t=y\neve\tx\n")]
    [InlineData("bob;'=y;3\neve;x;4\n")]
    public void WantedCellsAreFoundByLabel(string text)
    {
        var data = new MatrixData(new Matrix(2, 2)) { RowLabels = ["ann", "bob"], ColumnLabels = ["x", "=y"] };
        var list = CellList.Read(Save(text), data);
        Assert.Equal((2, 1, 1, 1, -1, 0), (list.Count, list.UnknownCount, list.Row(0), list.Column(0), list.Row(1), list.Column(1)));

        using var stream = new MemoryStream();
        TableColumn.Write(
            stream, data.Dialect, list.Count, list.RowIds("row"), list.ColumnIds("column"), TableColumn.OfNumbers("value", k => k + 0.5));
        Assert.Equal("row,column,value\nbob,'=y,0.5\neve,x,1.5\n", Encoding.UTF8.GetString(stream.ToArray()));
        Assert.Equal("=y|x", Show(CellTable.Read(Save(stream.ToArray())).ColumnLabels));
    }

    [Fact]
    public void WithoutLabelsCellsCountFromOne()
    {
        var data = new MatrixData(new Matrix(2, 3));
        var list = CellList.Read(Save("2 3\n"), data);
        Assert.Equal((1, 2), (list.Row(0), list.Column(0)));
        Assert.Contains("from 1 to 2", Assert.Throws<MatrixFormatException>(() => CellList.Read(Save("0,1\n"), data)).Message);
        Assert.Equal(2, CellList.Read(Save("%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 3\n"), data).Column(0));
    }
}
