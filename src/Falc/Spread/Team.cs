using System.Runtime.InteropServices;
using System.Text;

namespace Falc.Spread;

/// <summary>
/// The sums and maxima of a spread solve, which do nothing for one process. Before each, the ranks meet in one short message.
/// It tells them of a failure or a limit on any rank, so that all stop at the same place and none waits for ever.
/// </summary>
internal sealed class Team(ICommunicator? communicator)
{
    // The places in a meeting's message. Short sums ride along in the rest of it.
    private const int Failed = 0;
    private const int Cancelled = 1;
    private const int Late = 2;
    private const int Purpose = 3;
    private const int SquaredPurpose = 4;
    private const int Riders = 5;
    private const int MeetingLength = 16;

    /// <summary>Purposes are compared modulo this prime, so that sums of their squares are exact.</summary>
    private const int Purposes = 8191;

    /// <summary>The key in <see cref="Exception.Data"/> of a failure that all ranks know of.</summary>
    private const string Told = "Falc.Told";

    public static Team Alone { get; } = new(null);

    public ICommunicator? Communicator => communicator;

    public bool IsSpread => communicator is not null;

    public int Rank { get; } = communicator?.Rank ?? 0;

    public int Size { get; } = communicator?.Size ?? 1;

    public bool IsFirst => Rank == 0;

    /// <summary>Says at each meeting whether this rank has been cancelled, or has run out of time.</summary>
    public Func<SolverStatus?>? OwnLimit { get; set; }

    /// <summary>The limit that some rank had reached by the last meeting.</summary>
    public SolverStatus? Limit { get; private set; }

    /// <summary>The bytes that this rank has handed to sums and maxima.</summary>
    public long Bytes { get; private set; }

    /// <summary>Whether all ranks have met this failure, and are on their way out.</summary>
    public static bool IsKnown(Exception? failure) =>
        failure is not null && (failure.Data.Contains(Told) || IsKnown(failure.InnerException));

    /// <summary>Does work in which the ranks may meet. If it fails on any rank, it fails on all.</summary>
    public T Together<T>(Func<T> work)
    {
        try
        {
            var result = work();
            Meet();
            return result;
        }
        catch (Exception failure) when (IsSpread && !IsKnown(failure))
        {
            Meet(default, purpose: 0, Known(failure));
            throw;
        }
    }

    /// <summary>Waits for all ranks.</summary>
    public void Meet() => Sum([]);

    public void Sum(Span<double> values)
    {
        if (communicator is null)
            return;
        var rides = values.Length <= MeetingLength - Riders;
        Meet(rides ? values : default, values.Length);
        if (!rides)
            Reduce(values, isMaximum: false);
    }

    public double Sum(double value)
    {
        Sum(new Span<double>(ref value));
        return value;
    }

    /// <summary>Sums a structure whose fields are all doubles.</summary>
    public T SumFields<T>(T sums)
        where T : unmanaged
    {
        Sum(MemoryMarshal.Cast<T, double>(new Span<T>(ref sums)));
        return sums;
    }

    public double Max(double value)
    {
        if (communicator is null)
            return value;
        Meet(default, purpose: Purposes - 1);
        Reduce(new Span<double>(ref value), isMaximum: true);
        return value;
    }

    /// <summary>
    /// Gives all ranks one rank's values. What each computes from the same sums may differ in rounding between processors, and a
    /// singular vector even in its sign.
    /// </summary>
    public void Agree(Span<double> values, int from = 0)
    {
        if (Rank != from)
            values.Clear();
        Sum(values);
    }

    /// <inheritdoc cref="Agree(Span{double}, int)"/>
    public double Agree(double value) => Sum(IsFirst ? value : 0);

    public bool Any(bool holds) => Sum(holds ? 1 : 0) > 0;

    /// <summary>The text of the first rank that has one.</summary>
    public string? FirstOf(string? text)
    {
        if (communicator is null)
            return text;
        Meet(default, purpose: Purposes - 2);
        return FirstText(text).Text;
    }

    /// <summary>Sends to the rank that is this many places on, and receives from the one as far back.</summary>
    public void Pass<T>(int shift, ReadOnlySpan<T> sent, Span<T> received)
        where T : unmanaged
    {
        Meet(default, purpose: Purposes - 3);
        ((ICourier)communicator!).Pass(shift, sent, received);
    }

    private static Exception Known(Exception failure)
    {
        failure.Data[Told] = true;
        return failure;
    }

    private void Meet(Span<double> riders, int purpose, Exception? failure = null)
    {
        Span<double> message = stackalloc double[MeetingLength];
        message.Clear();
        var limit = OwnLimit?.Invoke();
        purpose %= Purposes;
        message[Failed] = failure is null ? 0 : 1;
        message[Cancelled] = limit == SolverStatus.Cancelled ? 1 : 0;
        message[Late] = limit == SolverStatus.TimeLimit ? 1 : 0;
        message[Purpose] = purpose;
        message[SquaredPurpose] = purpose * purpose;
        riders.CopyTo(message[Riders..]);
        Reduce(message, isMaximum: false);
        if (message[Failed] > 0)
        {
            var (rank, text) = FirstText(failure is null ? null : RankFailure.Encode(failure));
            if (failure is null)
                throw Known(RankFailure.Decode(rank, text!));
        }
        else if (message[SquaredPurpose] * Size != message[Purpose] * message[Purpose])
        {
            throw Known(new InvalidOperationException("The ranks have gone different ways. Give each the same command and options."));
        }

        Limit = message[Cancelled] > 0 ? SolverStatus.Cancelled : message[Late] > 0 ? SolverStatus.TimeLimit : null;
        message.Slice(Riders, riders.Length).CopyTo(riders);
    }

    private (int Rank, string? Text) FirstText(string? text)
    {
        Span<double> sender = [text is null ? -Size : -Rank];
        Reduce(sender, isMaximum: true);
        var rank = (int)-sender[0];
        if (rank == Size)
            return (rank, null);

        // Four bytes make a whole number, which a sum with zeros leaves as it is.
        var bytes = rank == Rank ? Encoding.UTF8.GetBytes(text!) : [];
        Span<double> length = [bytes.Length];
        Reduce(length, isMaximum: false);
        var words = new int[((int)length[0] + sizeof(int) - 1) / sizeof(int)];
        bytes.CopyTo(MemoryMarshal.AsBytes(words.AsSpan()));
        var numbers = Array.ConvertAll(words, word => (double)word);
        Reduce(numbers, isMaximum: false);
        words = Array.ConvertAll(numbers, number => (int)number);
        return (rank, Encoding.UTF8.GetString(MemoryMarshal.AsBytes(words.AsSpan())[..(int)length[0]]));
    }

    private void Reduce(Span<double> values, bool isMaximum)
    {
        Bytes += (long)values.Length * sizeof(double);
        try
        {
            if (isMaximum)
                communicator!.Max(values);
            else
                communicator!.Sum(values);
        }
        catch (Exception failure)
        {
            // A broken communicator cannot tell the others.
            Known(failure);
            throw;
        }
    }
}
