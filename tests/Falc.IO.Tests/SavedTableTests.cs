using Falc.IO.Cells;

namespace Falc.IO.Tests;

/// <summary>Tables as pandas, R, spreadsheets and loggers save them. Each holds the same six rows of three readings.</summary>
public class SavedTableTests : FileTest
{
    private const string Readings =
        "21.5 22.25 20.75; 22.75 21.25 18.5; 21.25 20.5 20.25; 17.75 19.5 18.25; 20.25 19.25 17.5; 20.5 19.75 23.5";
    private const string Names = "u v w x y z";

    [Theory]
    [InlineData("Time (s),a,b,c", "0 10 20 30 40 50")]
    [InlineData("t,a,b,c", "0.1 0.25 0.3 0.7 0.71 2")]
    [InlineData("timestamp,a,b,c", "1700000000 1700000000 1700000001 1700000001 1700000005 1700000009")]
    [InlineData("Zeitpunkt,a,b,c", "1700000000250 1700000000900 1700000003000 1700000003100 1700000007000 1700000009000")]
    [InlineData("fecha,a,b,c", "20240130 20240131 20240201 20240202 20240205 20240206")]
    [InlineData("patientID,a,b,c", "17 17 4 4 9 9")]
    [InlineData("Sample No.,a,b,c", "5 3 9 1 2 8")]
    [InlineData("name,id,a,b,c", "u,11 v,12 w,13 x,14 y,15 z,16")]
    [InlineData("country,year,a,b,c", "u,2020 u,2021 v,2020 v,2021 w,2020 w,2021")]
    [InlineData("year,month,a,b,c", "2024,1 2024,2 2024,3 2025,1 2025,2 2025,3")]
    [InlineData("id,time,a,b,c", "1,0 1,0.5 1,1 2,0 2,0.5 2,1")]
    [InlineData(",,a,b,c", "7,1 7,5 7,6 8,1 8,2 9,3")]
    [InlineData(",Unnamed: 0,a,b,c", "0,0 1,1 2,2 3,3 4,4 5,5")]
    [InlineData("time,a,b,c\ns,C,C,C", "0 1 2 3 4 5")]
    [InlineData("name,a,b,c\n,1/s,1,kg", Names)]
    [InlineData("TOA5,station,CR1000,12\nTIMESTAMP,a,b,c\nTS,mV,mV,C\n,Avg,Avg,Smp", "0 1 2 3 4 5")]
    [InlineData(",mean,mean,mean\nsensor,a,b,c\nuser,,,", "4 8 15 16 23 42")]
    [InlineData("metric,a,b,c", "u|% growth|w|# of visits|#|z")]
    [InlineData("tag,a,b,c", "#u #v #w #x #y #z")]
    public void TimesIdsAndUnitsAreNoData(string header, string labels)
    {
        var data = MatrixFile.Read(Table(header, labels));
        Assert.Equal((Readings, "a|b|c"), (Show(data), Show(data.ColumnLabels)));
        Assert.Empty(data.Warnings);
    }

    [Theory]
    [InlineData("user,3,7,12", "1 2 3 5 8 9", "3|7|12")]
    [InlineData("store,1017,204,5530", Names, "1017|204|5530")]
    [InlineData(",400,410,420", "0 1 2 3 4 5", "400|410|420")]
    [InlineData(",x,x,y\n,1,2,1", Names, "x / 1|x / 2|y / 1")]
    [InlineData(",2019,2019,2020\n,Q1,Q2,Q1", Names, "2019 / Q1|2019 / Q2|2020 / Q1")]
    [InlineData(",north,,south\nname,t,h,t", Names, "north / t|north / h|south / t")]
    [InlineData(",rating,rating,rating\nitem,1,2,3\nuser,,,", "1 2 3 4 5 6", "1|2|3")]
    public void NumbersAndLevelsMayHeadTheColumns(string header, string labels, string headings)
    {
        var data = MatrixFile.Read(Table(header, labels));
        Assert.Equal((Readings, headings), (Show(data), Show(data.ColumnLabels)));
    }

    [Theory]
    [InlineData("depth,a,b,c", "0 5 10 15 20 25", "", 6, 3, "column 1 ('depth')|--labels 0")]
    [InlineData("subject,trial,a,b,c", "1,1 1,2 1,3 2,1 2,2 2,3", "", 6, 3, "--labels 0")]
    [InlineData("x,a,b,c", "0.1 0.25 0.3 0.7 0.71 2", "", 6, 4, "--labels 1")]
    [InlineData("400,410,420", "", "", 7, 3, "line 1|--header yes")]
    [InlineData(",,", "", "", 6, 3, "line 1|empty")]
    [InlineData("name,a,b,c", Names, "Insgesamt,124,122.5,118.75", 6, 3, "'Insgesamt'|--keep-totals")]
    [InlineData("name,a,b,c", Names, "Total,1,2,3", 7, 3, "'Total'|kept")]
    public void ADoubtfulReadingNamesItsOption(string header, string labels, string footer, int rows, int columns, string words)
    {
        var data = MatrixFile.Read(Table(header, labels, footer));
        Assert.Equal((rows, columns), (data.Rows, data.Columns));
        Assert.All(words.Split('|'), word => Assert.Contains(word, Assert.Single(data.Warnings)));
    }

    [Theory]
    [InlineData("reaction time,a,b,c", "0.3 0.5 0.2 0.6 0.4 0.3")]
    [InlineData("heat index,a,b,c", "80 82 80 85 81 82")]
    [InlineData("age,a,b,c", "31 25 60 44 52 19")]
    [InlineData("", "0 1 2 3 4 5")]
    [InlineData("", "1700000000 1700000060 1700000120 1700000180 1700000240 1700000300")]
    public void MeasurementsAndPlainBlocksStayWhole(string header, string first)
    {
        var data = MatrixFile.Read(Table(header, first));
        Assert.Equal((6, 4), (data.Rows, data.Columns));
        Assert.Empty(data.Warnings);
    }

    [Theory]
    [InlineData(",a,b,Grand Total\nx,1,2,3\ny,3,5,8\nz,4,9,13\nGrand Total,8,16,24\n")]
    [InlineData(",a,b,Mean\nx,1,2,1.5\ny,3,5,4\nz,4,9,6.5\nAverage,2.67,5.33,4\nstd,1.5,3.5,2.5\n")]
    [InlineData(",a,b\nTotal,8,16\nx,1,2\ny,3,5\nz,4,9\n")]
    [InlineData(",a,b\nx,1,2\ny,3,5\nNorth Total,4,7\nz,4,9\nSouth Total,4,9\nGrand Total,8,16\n")]
    [InlineData(",a,b,All\nx,1,2,1.2\ny,3,5,4.4\nz,4,9,5\nAll,2.1,7,3.3\n")]
    [InlineData("a,b,customer_id\n1,2,7\n3,5,7\n4,9,2\n")]
    public void TotalsAndTrailingIdsAreLeftOut(string text) => Assert.Equal("1 2; 3 5; 4 9", Show(MatrixFile.Read(Save(text))));

    [Theory]
    [InlineData("a,b\nTrue,False\nFALSE,true\n", "1 0; 0 1")]
    [InlineData("group,False,True\nx,3,4\ny,5,6\n", "3 4; 5 6")]
    public void TrueAndFalseAreOneAndZero(string text, string expected) => Assert.Equal(expected, Show(MatrixFile.Read(Save(text))));

    [Theory]
    [InlineData("-,5", "line 2, column 2")]
    [InlineData("-,-", "line 2, column 2")]
    [InlineData("ERR,5", "line 302, column 2")]
    public void ASensorThatStartsLateIsNotLost(string off, string place)
    {
        var path = Save("day,a,b\n" + string.Concat(Enumerable.Range(0, 400).Select(k => $"2025-01-01 {k},{(k < 300 ? off : "1.5,5")}\n")));
        AssertRefused(path, place + "|--missing");
        var data = MatrixFile.Read(path, new() { MissingMarks = ["-", "ERR"] });
        Assert.Equal((400, 2), (data.Rows, data.Columns));
    }

    [Theory]
    [InlineData("timestamp,sensor,value", "2025-03-0{0},10{1},{2}", 6)]
    [InlineData("when,site,probe,reading", "17000000{0}0,A,p{1},{2}", 6)]
    [InlineData("sensor,time,temperature", "p{1},0.{0},{2}", 6)]
    [InlineData("store,product,sales", "{0},{1},{2}", 6)]
    [InlineData("user,item,timestamp,clicks", "{0},{1},17000000{0}{1},{2}", 6)]
    [InlineData("day,site,temperature,humidity", "2025-03-0{0},p{1},{2},5", 18)]
    [InlineData("year,month,sales", "202{0},1{1},{2}", 18)]
    [InlineData("", "{0},{1},{2}", 18)]
    public void LongTablesAreToldFromMatrices(string header, string format, int rows)
    {
        var lines = Readings.Split("; ").SelectMany((row, i) => row.Split(' ').Select((value, j) =>
            string.Format(System.Globalization.CultureInfo.InvariantCulture, format, i, j, value)));
        var data = CellTable.Read(Save(string.Join('\n', lines.Prepend(header))), InputLayout.UsuallyMatrix);
        Assert.Equal(rows, data.Rows);
        Assert.Equal(rows == 6, Show(data) == Readings);
        Assert.Equal(header.Length == 0, data.Warnings.Any(warning => warning.Contains("--layout cells", StringComparison.Ordinal)));
    }

    [Fact]
    public void AListOfRatingsKeepsItsIdsAsAMatrix()
    {
        var data = MatrixFile.Read(Save("userId,movieId,rating\n1,31,2.5\n1,1029,3\n2,31,4\n"));
        Assert.Equal("1 31 2.5; 1 1029 3; 2 31 4", Show(data));
        Assert.Contains("--layout cells", Assert.Single(data.Warnings));
    }

    [Fact]
    public void NotesAndErrorsNameTheHeadings()
    {
        var data = CellTable.Read(Save("user,item,timestamp,clicks,price\n1,3,1700000000,4,2.5\n2,3,1700000077,5,2.5\n"));
        Assert.Contains(data.Notes, note => note.Contains("value in column 4 ('clicks')", StringComparison.Ordinal));
        Assert.Contains("column 5 ('price'), use --cells", Assert.Single(data.Warnings));
        var onlyTimes = Save("user,item,timestamp\n1,3,1700000000\n2,3,1700000077\n");
        Assert.Contains("only the times", Assert.Throws<MatrixFormatException>(() => CellTable.Read(onlyTimes)).Message);
    }

    private string Table(string header, string labels, string footer = "")
    {
        var starts = labels.Split(labels.Contains('|') ? '|' : ' ');
        var rows = Readings.Split("; ").Select((row, k) => (labels.Length > 0 ? starts[k] + "," : "") + row.Replace(' ', ','));
        return Save(string.Join('\n', rows.Prepend(header).Append(footer)).Trim('\n'));
    }
}
