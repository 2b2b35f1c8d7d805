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

    [Fact]
    public void ASheetMayListCells()
    {
        var data = CellTable.Read(Save(Xlsx.Make(("S", [["user", "item", "rating"], ["ann", 7, 4.5], ["bob", 9, 1]])), "in.xlsx"));
        Assert.Equal(("4.5 0; 0 1", "ann|bob", "7|9"), (Show(data), Show(data.RowLabels), Show(data.ColumnLabels)));
    }
}
