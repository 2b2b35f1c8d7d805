using Falc.IO.Cells;

namespace Falc.IO.Tests;

public class WorkbookTests : FileTest
{
    [Fact]
    public void ASheetIsReadLikeText()
    {
        object?[][] rows =
        [
            [null, "Readings"],
            [],
            [null, "day", "a", "b"],
            [null, new DateTime(2024, 1, 31), 0.1 + 0.2, "#N/A"],
            [null, new DateTime(2024, 2, 1), "2.5", null],
            [null, new DateTime(2024, 2, 2), 1.234, -4],
        ];
        var data = MatrixFile.Read(Save(Xlsx.Make(("Notes", [["Read me"]]), ("Data", rows), ("Empty", [])), "in.xlsx"));
        Assert.Equal("0.30000000000000004 NaN; 2.5 NaN; 1.234 -4", Show(data));
        Assert.Equal(("day", "2024-01-31|2024-02-01|2024-02-02", "a|b"), (data.CornerLabel, Show(data.RowLabels), Show(data.ColumnLabels)));
    }

    [Fact]
    public void SeveralSheetsNeedAName()
    {
        var path = Save(Xlsx.Make(("March", [[1, 2]]), ("April", [[3, 4]])), "in.xlsx");
        AssertRefused(path, "'March'|'April'|in.xlsx:March");
        Assert.Equal("3 4", Show(MatrixFile.Read(path + ":april")));
    }

    [Fact]
    public void AFailedFormulaIsNoGap() =>
        AssertRefused(Save(Xlsx.Make(("S", [[1, 2], ["#DIV/0!", 4], [5, 6]])), "in.xlsx"), "row 2, column 1|#DIV/0!");

    [Theory]
    [InlineData("xl/", "<f>A2</f>")]
    [InlineData("xl/", "<f t='shared' si='0'/><v></v>")]
    [InlineData("book/", "<f>A2</f><v/>")]
    public void AnUncalculatedFormulaIsNoGap(string folder, string formula)
    {
        var path = Save(Xlsx.MakeIn(folder, ("A", [[1, "<f>A1</f><v>1</v>"]]), ("B", [[1.5, 2], [3, formula]])), "in.xlsx");
        AssertRefused(path + ":B", "row 2, column 2|formula|recalculate");
        Assert.Equal("1.5; 3", Show(MatrixFile.Read(path + ":B", new() { SkipColumns = [2] })));
        Assert.Equal("1 1", Show(MatrixFile.Read(path + ":A")));
    }

    [Fact]
    public void PlaceholderZerosAreWarnedOf() =>
        Assert.Contains("formula", Assert.Single(MatrixFile.Read(Save(Xlsx.Make(("S", [[1.5, "<f>A1</f><v>0</v>"]])))).Warnings));

    [Theory]
    [InlineData("")]
    [InlineData("a/b/")]
    public void PartsMayLieAnywhere(string folder) =>
        Assert.Equal("1 2; 3 4", Show(MatrixFile.Read(Save(Xlsx.MakeIn(folder, ("S", [[1, 2], [3, 4]]))))));

    [Fact]
    public void ASheetMayListCells()
    {
        var data = CellTable.Read(Save(Xlsx.Make(("S", [["user", "item", "rating"], ["ann", 7, 4.5], ["bob", 9, 1]])), "in.xlsx"));
        Assert.Equal(("4.5 0; 0 1", "ann|bob", "7|9"), (Show(data), Show(data.RowLabels), Show(data.ColumnLabels)));
    }
}
