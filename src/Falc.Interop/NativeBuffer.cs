namespace Falc.Interop;

/// <summary>Aligned native memory that grows on demand. Its context owns it, so it gives the garbage collector no work.</summary>
internal sealed unsafe class NativeBuffer(NativeContext context)
{
    private double* _values;
    private long _capacity;

    /// <summary>The first cells of the buffer. Growth drops the contents and ends the life of earlier spans.</summary>
    public Span<double> Take(int count)
    {
        ObjectDisposedException.ThrowIf(context.IsClosed, context);
        if (count > _capacity)
        {
            Release();
            var roomy = count + (count / 2L);
            _values = NativeMethods.falc_allocate(context, roomy);
            Guard.Check(_values is null ? Status.OutOfMemory : Status.Ok);
            _capacity = roomy;
        }

        return new Span<double>(_values, count);
    }

    /// <inheritdoc cref="Take(int)"/>
    public MatrixView Take(int rows, int columns) => new(Take(checked(rows * columns)), rows, columns);

    /// <summary>Gives the memory back before the context ends.</summary>
    public void Release()
    {
        if (_values is not null)
            NativeMethods.falc_free(context, _values);
        _values = null;
        _capacity = 0;
    }
}
