namespace Falc.IO.Cells;

/// <summary>What the lines of a table are.</summary>
internal enum InputLayout
{
    /// <summary>Told from the content.</summary>
    Auto,

    /// <summary>The rows of a matrix.</summary>
    Matrix,

    /// <summary>The rows of a matrix, unless a header or words show them to be cells. In doubt there is a warning.</summary>
    UsuallyMatrix,

    /// <summary>Single cells, as row, column and value.</summary>
    Cells,
}

/// <summary>How to read a table that may list one cell in each line.</summary>
/// <param name="Lines">What the lines are.</param>
/// <param name="Picks">The headings, or numbers from 1, of the columns with the row, the column and any value; null to find them.</param>
/// <param name="AllowsPairs">Whether the lines may lack a value, which makes each cell 1.</param>
internal sealed record CellLayout(InputLayout Lines, string[]? Picks = null, bool AllowsPairs = false);
