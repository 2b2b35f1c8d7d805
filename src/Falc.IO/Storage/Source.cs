using System.IO.Compression;
using Falc.IO.Spread;
using Falc.Spread;

namespace Falc.IO.Storage;

/// <summary>An open input: its seekable bytes, its format, the options, and the notes taken while it is read.</summary>
internal sealed class Source : IDisposable
{
    private const int SpoolInMemory = 8 << 20;
    private const int NamesListed = 30;
    private readonly List<string> _notes = [];
    private readonly List<string> _warnings = [];
    private readonly ReadOptions _given;

    private Source(string path, string? name, Stream stream, ReadOptions options)
    {
        Path = path;
        Name = name;
        Stream = stream;
        Options = _given = options;
    }

    /// <summary>The file as messages name it. One in a zip archive is ARCHIVE:FILE.</summary>
    public string Path { get; private set; }

    /// <summary>The variable or sheet that the user asked for.</summary>
    public string? Name { get; private set; }

    public Stream Stream { get; private set; }

    /// <summary>The user's options. A reader fills in those that the file itself settles.</summary>
    public ReadOptions Options { get; set; }

    public Team Team => Options.Team;

    public MatrixFormat Format { get; private set; }

    /// <summary>Whether the bytes are by now the text of the file's table.</summary>
    public bool IsConverted { get; set; }

    /// <summary>Whether the reader has met complex values. It is then run once more, for the imaginary parts.</summary>
    public bool IsComplex { get; private set; }

    public bool IsOnImaginaryParts { get; set; }

    /// <summary>Is shown what was read, so that a reader that made the text can warn of how it was understood.</summary>
    public Action<MatrixData>? Review { get; set; }

    /// <summary>The files of a zip archive that was opened for listing, if it is not clear which is meant. Else empty.</summary>
    public IReadOnlyList<Variable> Members { get; private set; } = [];

    public static Source Open(string path, ReadOptions? options, bool forListing = false)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        options?.Validate();
        var (file, name) = Paths.Split(path);
        if (Directory.Exists(file))
            throw new IOException($"{file} is a folder, not a matrix file.");
        try
        {
            var stream = new FileStream(file, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            return Open(file, name, stream, options, forListing);
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException && !File.Exists(file))
        {
            throw new FileNotFoundException($"{file}: there is no such file.", file, error);
        }
    }

    /// <summary>Takes over a stream. <paramref name="path"/> only names it in messages.</summary>
    public static Source Open(string path, string? name, Stream stream, ReadOptions? options, bool forListing = false)
    {
        var source = new Source(path, name, stream, options ?? new ReadOptions());
        try
        {
            source.Identify(forListing);
            return source;
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }

    public MatrixFormatException Error(string cause, Exception? inner = null) => new(Path, cause, inner);

    public void Note(string note)
    {
        if (!IsOnImaginaryParts && !_notes.Contains(note))
            _notes.Add(note);
    }

    /// <summary>For a reader that meets complex values: 0 to read the real parts, or 1 for the imaginary ones.</summary>
    public int ComplexPart()
    {
        Slices.RefuseIfSpread(this, "complex values", "Complex data needs one process.");
        IsComplex = Options.AllowComplex ? true : throw Error("it holds complex values, and only real numbers can be read here.");
        return IsOnImaginaryParts ? 1 : 0;
    }

    /// <summary>For a reading that may be wrong. The warning names the option that settles it.</summary>
    public void Warn(string warning) => _warnings.Add($"{Path}: {warning}");

    /// <summary>Runs a binary reader, and reports an early end or broken compression as a fault of this file.</summary>
    public T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (EndOfStreamException error)
        {
            throw Error($"it ends too early, at byte {Math.Min(Stream.Position, Stream.Length)}. It is cut short or damaged.", error);
        }
        catch (Exception error) when (error is InvalidDataException || error.GetType().Name == "ZLibException")
        {
            throw Error($"it cannot be read near byte {Stream.Position}: {error.Message.TrimEnd('.')}.", error);
        }
    }

    /// <summary>Adds the format, the notes and the warnings to what was read.</summary>
    public MatrixData Finish(MatrixData data)
    {
        Review?.Invoke(data);
        data = data with { Format = Format, Warnings = [.. _warnings] };
        return data with { Notes = [.. _notes, .. _given.UnusedBy(data).Select(option => $"{option} does not apply to this file")] };
    }

    /// <summary>The first bytes, or all of a shorter file. The stream is left at its start.</summary>
    public byte[] Head(int count)
    {
        var head = new byte[Math.Min(count, Stream.Length)];
        Stream.Position = 0;
        Stream.ReadExactly(head);
        Stream.Position = 0;
        return head;
    }

    /// <summary>
    /// Replaces the bytes by <paramref name="parts"/>, which may be made from them. Long content goes to a temporary file.
    /// </summary>
    public void Replace(IEnumerable<ReadOnlyMemory<byte>> parts)
    {
        Stream spool = new MemoryStream();
        try
        {
            long length = 0;
            foreach (var part in parts)
            {
                length += part.Length;
                if (length > Limits.SpooledBytes)
                    throw Error($"it expands past the limit of {Limits.SpooledBytes >> 30} GiB.");
                if (length > SpoolInMemory && spool is MemoryStream memory)
                {
                    var file = System.IO.Path.GetTempFileName();
                    spool = new FileStream(file, FileMode.Open, FileAccess.ReadWrite, FileShare.None, 1 << 16, FileOptions.DeleteOnClose);
                    memory.WriteTo(spool);
                }

                spool.Write(part.Span);
            }

            spool.Position = 0;
            (Stream, spool) = (spool, Stream);
        }
        finally
        {
            spool.Dispose();
        }
    }

    /// <summary>The rest of a stream in pieces, each valid until the next is taken.</summary>
    public static IEnumerable<ReadOnlyMemory<byte>> Chunks(Stream stream)
    {
        var buffer = new byte[1 << 16];
        while (stream.Read(buffer) is > 0 and var count)
            yield return buffer.AsMemory(0, count);
    }

    /// <summary>The variable or sheet that the user named, or else the only one that can be meant.</summary>
    public Variable Choose(IReadOnlyList<Variable> variables, string kind)
    {
        var list = string.Join(", ", variables.Take(NamesListed).Select(v => $"{MatrixFormatException.Quote(v.Name)} ({v.Description})"))
            + (variables.Count > NamesListed ? ", ..." : "");
        if (variables.Count == 0)
            throw Error($"it holds no {kind}.");
        if (Name is not null)
        {
            var alike = variables.Where(v => v.AnswersTo(Name)).ToList();
            return alike.Find(v => v.Name.TrimStart('/') == Name.TrimStart('/'))
                ?? (alike.Count == 1 ? alike[0] : throw Error($"it has no {kind} '{Name}'. It holds {list}."));
        }

        var candidates = variables.Count == 1 ? [.. variables] : variables.Where(v => v.IsCandidate).ToList();
        if (candidates.Count != 1)
            throw Error($"it holds {list}. Pick one {kind}, as in {Path}:{(candidates.Count > 0 ? candidates[0].Name : "NAME")}");
        var reason = variables.Count > 1 ? ", the only one that holds a matrix" : "";
        Note($"{kind} {MatrixFormatException.Quote(candidates[0].Name)}{reason}");
        return candidates[0];
    }

    /// <summary>Refuses a dense shape that is past the limit on cells or the memory at hand.</summary>
    public void RequireDense(double rows, double columns)
    {
        if (Math.Max(rows, columns) > Array.MaxLength || rows * columns > Array.MaxLength)
        {
            throw Error($"a dense {rows:F0}×{columns:F0} matrix needs {8e-9 * rows * columns:F1} GB and passes the "
                + $"limit of {Array.MaxLength} cells{(Team.IsSpread ? " on each rank. Use more ranks" : "")}.");
        }

        MemoryBudget.Require(8 * rows * columns, $"{Path}: a dense {rows:F0}×{columns:F0} matrix");
    }

    /// <summary>Refuses a sparse shape that is past the limits or the memory at hand.</summary>
    public void RequireSparse(double rows, double columns, double count)
    {
        if (Math.Max(Math.Max(rows, columns), count) > Array.MaxLength)
        {
            throw Error(
                $"a {rows:F0}×{columns:F0} matrix with {count:F0} entries passes the limit of {Array.MaxLength} rows, columns or entries.");
        }

        MemoryBudget.Require(16 * count, $"{Path}: a list of {count:F0} entries");
    }

    public void Dispose() => Stream.Dispose();

    private void Identify(bool forListing)
    {
        if (!Stream.CanSeek)
        {
            Slices.RefuseIfSpread(this, "a pipe", "Save it to a file.");
            Replace(Chunks(Stream));
        }

        Team.RequireSame("path", $"file {Path}", Stream.Length);
        var format = Sniff() ?? Guard(() => Unpack(forListing));
        if (Name is not null && format is MatrixFormat.Csv or MatrixFormat.Npy or MatrixFormat.Mtx or MatrixFormat.Parquet)
            throw Error($"it holds one matrix and no names, so leave out ':{Name}'.");
        Format = format ?? default;
    }

    private MatrixFormat? Sniff()
    {
        if (Head(2) is [0x1F, 0x8B])
            Decompress();
        return Stream.Length == 0 ? throw Error("the file is empty.") : FormatSniffer.Identify(this);
    }

    /// <summary>Replaces a zip archive by the file in it that is meant, or only lists its files.</summary>
    private MatrixFormat? Unpack(bool forListing)
    {
        using var archive = new ZipArchive(Stream, ZipArchiveMode.Read, leaveOpen: true);
        var members = ZipContent.List(archive);
        if (forListing && Name is null && members.Count > 1 && members.Count(member => member.IsCandidate) != 1)
        {
            Members = members;
            return null;
        }

        (Name, var inner) = ZipContent.SplitName(members, Name);
        var entry = archive.Entries[(int)Choose(members, "file").Key];
        using (var part = new ZipPart(this, entry))
            Replace(Chunks(part));
        Note("packed in a zip archive");
        (Path, Name) = ($"{Path}:{string.Concat(entry.FullName.Select(c => char.IsControl(c) ? '?' : c))}", inner);
        return Sniff() ?? throw Error("it is a zip archive within another. Unpack the outer one.");
    }

    private void Decompress()
    {
        try
        {
            var trailer = new byte[4];
            Stream.Position = Math.Max(0, Stream.Length - trailer.Length);
            Stream.ReadExactly(trailer);
            Stream.Position = 0;
            using var inflated = new GZipStream(Stream, CompressionMode.Decompress, leaveOpen: true);
            Replace(Chunks(inflated));

            // The inflater takes a cut file for a whole one. The trailer holds the size of the last of the joined parts.
            if (Stream.Length < System.Buffers.Binary.BinaryPrimitives.ReadUInt32LittleEndian(trailer))
                throw new EndOfStreamException();
            Note("compressed with gzip");
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException)
        {
            throw Error("its gzip compression is damaged or cut short.", error);
        }
    }
}
