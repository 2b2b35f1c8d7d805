using System.Globalization;
using Falc.IO.Text;
using Parquet;
using Parquet.Schema;

namespace Falc.IO.Columnar;

/// <summary>A column of a Parquet table, whose cells are spelled as text that keeps every bit of a number.</summary>
/// <param name="Field">Its name and type.</param>
/// <param name="IsIndex">Whether it names the rows, whatever its type.</param>
internal sealed record ParquetColumn(DataField Field, bool IsIndex)
{
    private const string Gap = "NaN";
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    /// <summary>Reads the column's part of a row group, and gives the text of a row in it, or null for a gap.</summary>
    private delegate Task<Func<int, string?>> Loader(ParquetRowGroupReader group);

    public bool IsReadable => !Field.IsArray && (Numbers() ?? Words()) is not null;

    public bool IsLabel => IsIndex || Numbers() is null;

    /// <summary>Quotes set a label apart from a number.</summary>
    public static string Quote(string label) => Labels.ToField(Workbook.OneLine(label)) is var field && field.StartsWith('"')
        ? field
        : Labels.Quote(field);

    /// <summary>The cells of one row group, by their row in it.</summary>
    public async Task<Func<int, string>> Load(ParquetRowGroupReader group, char decimalMark)
    {
        var cell = await (Numbers() ?? Words())!(group).ConfigureAwait(false);
        return IsLabel ? row => Quote(cell(row) ?? "") : row => cell(row)?.Replace('.', decimalMark) ?? Gap;
    }

    private static string Spell(DateTime time) =>
        time.ToString(time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFFFFFF", Invariant);

    private bool Is<T>() => Field.ClrType == typeof(T);

    private Loader? Numbers() => Field is TimeDataField ? null
        : Is<double>() ? Number<double>()
        : Is<float>() ? Values<float>(value => ((double)value).ToString(Invariant))
        : Is<bool>() ? Values<bool>(value => value ? "1" : "0")
        : Is<decimal>() ? Number<decimal>()
        : Is<long>() ? Number<long>()
        : Is<int>() ? Number<int>()
        : Is<short>() ? Number<short>()
        : Is<sbyte>() ? Number<sbyte>()
        : Is<ulong>() ? Number<ulong>()
        : Is<uint>() ? Number<uint>()
        : Is<ushort>() ? Number<ushort>()
        : Is<byte>() ? Number<byte>()
        : null;

    private Loader? Words() => Is<string>() || Is<ReadOnlyMemory<char>>() ? Text
        : Is<DateTime>() ? Values<DateTime>(Spell)
        : Is<Guid>() ? Values<Guid>(value => value.ToString())
        : Field is not TimeDataField time ? null
        : Is<int>() ? Values<int>(count => Clock(TimeSpan.FromMilliseconds(count)))
        : Values<long>(count => Clock(time.Precision == TimeUnitPrecision.Nanos
            ? TimeSpan.FromTicks(count / TimeSpan.NanosecondsPerTick)
            : TimeSpan.FromMicroseconds(count)));

    private static string Clock(TimeSpan time) => time.ToString("c", Invariant);

    private Loader Number<T>()
        where T : struct, IFormattable => Values<T>(value => value.ToString(null, Invariant));

    private Loader Values<T>(Func<T, string> spell)
        where T : struct => async group =>
    {
        if (Field.MaxDefinitionLevel == 0)
        {
            var all = new T[group.RowCount];
            await group.ReadAsync<T>(Field, all.AsMemory()).ConfigureAwait(false);
            return row => spell(all[row]);
        }

        var values = new T?[group.RowCount];
        await group.ReadAsync<T>(Field, values.AsMemory()).ConfigureAwait(false);
        return row => values[row] is { } value ? spell(value) : null;
    };

    private async Task<Func<int, string?>> Text(ParquetRowGroupReader group)
    {
        var values = new string?[group.RowCount];
        await group.ReadAsync(Field, values.AsMemory()).ConfigureAwait(false);
        return row => values[row];
    }
}
