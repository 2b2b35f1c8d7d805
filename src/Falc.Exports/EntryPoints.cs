using System.Runtime.InteropServices;
using Falc.IO;

namespace Falc.Exports;

/// <summary>The functions of include/falcx.h. No exception leaves them.</summary>
internal static unsafe class EntryPoints
{
    private const int InterfaceVersion = 1;

    [UnmanagedCallersOnly(EntryPoint = "falcx_version")]
    public static int Version() => InterfaceVersion;

    [UnmanagedCallersOnly(EntryPoint = "falcx_call")]
    public static RawResult* Run(byte* operation, RawValue* arguments, int count, RawCallbacks* callbacks)
    {
        try
        {
            return Answer(Marshal.PtrToStringUTF8((nint)operation) ?? "", arguments, count, callbacks == null ? default : *callbacks);
        }
        catch (Exception)
        {
            // Not even the error could be written.
            return null;
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "falcx_field")]
    public static RawValue* FieldOf(RawResult* result, byte* name) =>
        result == null || name == null ? null : ResultBlock.Find(result, MemoryMarshal.CreateReadOnlySpanFromNullTerminated(name));

    [UnmanagedCallersOnly(EntryPoint = "falcx_detach")]
    public static RawResult* Detach(RawResult* result, int field)
    {
        try
        {
            return result == null ? null : ResultBlock.Detach(result, field);
        }
        catch (OutOfMemoryException)
        {
            return null;
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "falcx_free")]
    public static void Free(RawResult* result) => ResultBlock.Free(result);

    private static RawResult* Answer(string name, RawValue* values, int count, RawCallbacks callbacks)
    {
        using var host = new Host(callbacks);
        var wording = new Wording(new Dialect(Language.C), host.Label);
        RawResult* first = null;
        try
        {
            var arguments = new Arguments(values, count);
            wording = new Wording(arguments.Dialect, host.Label);
            var operation = Operation.Named(name);
            var call = new Call(arguments, host);
            host.Run(() => operation.Run(call), operation.IsBrief(arguments));
            var last = &first;
            foreach (var reply in call.Replies)
            {
                var warnings = string.Concat(reply.Warnings.Select(warning => wording.Of(warning).ReplaceLineEndings(" ") + "\n"));
                reply.Fields.Add(new Field(nameof(reply.Warnings), new RawValue { Type = RawType.Lines }, warnings));
                *last = ResultBlock.Create(RawError.Ok, "", CollectionsMarshal.AsSpan(reply.Fields), wording.Dialect);
                last = &(*last)->Next;
            }

            return first;
        }
        catch (Exception failure)
        {
            ResultBlock.Free(first);
            var error = ErrorOf(failure);
            var isUnexpected = error == RawError.Failure && failure is not DllNotFoundException;
            return ResultBlock.Create(error, isUnexpected ? $"Unexpected failure: {failure}" : wording.Of(failure), [], wording.Dialect);
        }
    }

    private static RawError ErrorOf(Exception failure) => failure switch
    {
        FileNotFoundException => RawError.NoFile,
        ArgumentException or MatrixFormatException or IOException or InvalidDataException or UnauthorizedAccessException =>
            RawError.BadInput,
        OutOfMemoryException => RawError.NoMemory,
        OperationCanceledException => RawError.Cancelled,
        _ => RawError.Failure,
    };
}
