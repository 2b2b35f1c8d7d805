using System.Runtime.InteropServices;

namespace Falc.Interop;

/// <summary>The functions of falc_mpi.h. Nothing loads that library, or MPI, before a group is opened.</summary>
internal sealed unsafe partial class MpiGroup
{
    private const string Library = "falc_mpi";
    private const int AbiVersion = 1;
    private const int LongestError = 1024;
    private const int Ended = -1;
    private readonly RawGroup _group;
    private bool _isClosed;

    /// <summary>Opens a communicator by its Fortran handle, or MPI_COMM_WORLD for null.</summary>
    public MpiGroup(int? handle)
    {
        Load();
        var given = handle ?? 0;
        RawGroup group;
        Check(falc_mpi_open(handle is null ? null : &given, &group));
        _group = group;
    }

    public int Rank => _group.Rank;

    public int Size => _group.Size;

    public int Neighbours => _group.Neighbours;

    public int Processors => _group.Processors;

    private RawGroup Open => _isClosed ? throw new ObjectDisposedException("The MPI communicator") : _group;

    public void Reduce(Span<double> values, bool isMaximum)
    {
        var group = Open;
        fixed (double* cells = values)
            Check(falc_mpi_reduce(&group, isMaximum ? 1 : 0, values.Length, cells));
    }

    public void Pass<T>(int shift, ReadOnlySpan<T> sent, Span<T> received)
        where T : unmanaged
    {
        var group = Open;
        fixed (T* from = sent, to = received)
            Check(falc_mpi_pass(&group, shift, sizeof(T), sent.Length, from, received.Length, to));
    }

    public void Close()
    {
        if (_isClosed)
            return;
        var group = Open;
        _isClosed = true;
        Check(falc_mpi_close(&group));
    }

    private static void Load()
    {
        const string Cure = "Build native/mpi against this machine's MPI, and put the library beside the program or on LD_LIBRARY_PATH.";
        try
        {
            if (falc_mpi_abi_version() != AbiVersion)
                throw new DllNotFoundException($"Falc's MPI library '{Library}' is from another release. {Cure}");
        }
        catch (DllNotFoundException failure) when (!failure.Message.EndsWith(Cure, StringComparison.Ordinal))
        {
            var cause = NativeCore.ReasonsIn(failure, Library) is { Length: > 0 } reasons
                ? $"could not be loaded: {reasons}"
                : "was not found";
            throw new DllNotFoundException($"Falc's MPI library '{Library}' {cause}. {Cure}", failure);
        }
    }

    private static void Check(int error)
    {
        if (error == 0)
            return;
        if (error == Ended)
            throw new InvalidOperationException("MPI has been ended in this process, and cannot start again.");
        var text = stackalloc byte[LongestError];
        falc_mpi_describe(error, text);
        throw new InvalidOperationException($"MPI failed: {Marshal.PtrToStringUTF8((nint)text)}");
    }

    [LibraryImport(Library)]
    private static partial int falc_mpi_abi_version();

    [LibraryImport(Library)]
    private static partial void falc_mpi_describe(int error, byte* text);

    [LibraryImport(Library)]
    private static partial int falc_mpi_open(int* handle, RawGroup* group);

    [LibraryImport(Library)]
    private static partial int falc_mpi_close(RawGroup* group);

    [LibraryImport(Library)]
    private static partial int falc_mpi_reduce(RawGroup* group, int maximum, int count, double* values);

    [LibraryImport(Library)]
    private static partial int falc_mpi_pass(RawGroup* group, int shift, int size, int sentCount, void* sent, int count, void* received);

    private readonly record struct RawGroup(int Handle, int Rank, int Size, int Neighbours, int Processors, int Started);
}
