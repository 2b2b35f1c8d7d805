using System.Runtime.InteropServices;
using System.Text;

namespace Falc.Exports;

/// <summary>A result in one block of native memory: the header, the fields, a pin on each field's array, and the texts.</summary>
internal static unsafe class ResultBlock
{
    /// <summary>The host may not call again for long, so after an array of this many doubles the heap is given back at once.</summary>
    private const int HugeLength = 8 << 20;

    /// <summary>Left alone, the collector lets large arrays pile up. After this many cells, it makes room for the next solve.</summary>
    private const int MostUncollected = 1 << 20;
    private static long _uncollected;

    public static RawResult* Create(RawError error, string message, ReadOnlySpan<Field> fields, Dialect dialect)
    {
        long textBytes = Encoding.UTF8.GetByteCount(message) + 1;
        foreach (ref readonly var field in fields)
            textBytes += field.Text is null ? 0 : Encoding.UTF8.GetByteCount(field.Text) + 1;
        var result = Allocate(fields.Length, textBytes);
        try
        {
            var text = result->Message;
            result->Error = error;
            Write(ref text, message);
            for (var k = 0; k < fields.Length; k++)
            {
                ref var value = ref result->Fields[k];
                value = fields[k].Value;
                dialect.WriteField(fields[k].Name, value.Name);
                if (fields[k].Text is { } words)
                {
                    value.Data = text;
                    value.Shape[0] = Write(ref text, words);
                }
                else if (fields[k].Store is { } store)
                {
                    Pins(result)[k] = GCHandle.Alloc(store, GCHandleType.Pinned);
                    value.Data = (byte*)Pins(result)[k].AddrOfPinnedObject() + fields[k].Offset;
                }
            }

            return result;
        }
        catch
        {
            Free(result);
            throw;
        }
    }

    public static RawValue* Find(RawResult* result, ReadOnlySpan<byte> name)
    {
        for (var k = 0; k < result->Count; k++)
        {
            if (MemoryMarshal.CreateReadOnlySpanFromNullTerminated((byte*)&result->Fields[k].Name).SequenceEqual(name))
                return result->Fields + k;
        }

        return null;
    }

    public static RawResult* Detach(RawResult* result, int field)
    {
        if (field < 0 || field >= result->Count || !Pins(result)[field].IsAllocated)
            return null;
        var own = Allocate(count: 1, textBytes: 1);
        *own->Fields = result->Fields[field];
        *Pins(own) = Pins(result)[field];
        Pins(result)[field] = default;
        return own;
    }

    public static void Free(RawResult* result)
    {
        var (longest, total) = Release(result);
        if (longest < HugeLength && Interlocked.Add(ref _uncollected, total) < MostUncollected)
            return;
        Interlocked.Exchange(ref _uncollected, 0);
        var mode = longest < HugeLength ? GCCollectionMode.Forced : GCCollectionMode.Aggressive;
        GC.Collect(GC.MaxGeneration, mode, blocking: true, compacting: mode == GCCollectionMode.Aggressive);
    }

    /// <summary>Frees a chain of results, and gives the lengths of its arrays.</summary>
    private static (long Longest, long Total) Release(RawResult* result)
    {
        var (longest, total) = (0L, 0L);
        while (result != null)
        {
            foreach (ref var pin in new Span<GCHandle>(Pins(result), result->Count))
            {
                if (!pin.IsAllocated)
                    continue;
                var length = ((Array)pin.Target!).Length;
                (longest, total) = (Math.Max(longest, length), total + length);
                pin.Free();
            }

            var next = result->Next;
            NativeMemory.Free(result);
            result = next;
        }

        return (longest, total);
    }

    private static RawResult* Allocate(int count, long textBytes)
    {
        var result = (RawResult*)NativeMemory.AllocZeroed(
            (nuint)(sizeof(RawResult) + (count * (long)(sizeof(RawValue) + sizeof(GCHandle))) + textBytes));
        result->Count = count;
        result->Fields = (RawValue*)(result + 1);
        result->Message = (byte*)(Pins(result) + count);
        return result;
    }

    private static GCHandle* Pins(RawResult* result) => (GCHandle*)(result->Fields + result->Count);

    /// <summary>Writes a text, moves on past the NUL after it, and gives its length in bytes.</summary>
    private static int Write(ref byte* place, string text)
    {
        var length = Encoding.UTF8.GetBytes(text, new Span<byte>(place, Encoding.UTF8.GetByteCount(text)));
        place += length + 1;
        return length;
    }
}
