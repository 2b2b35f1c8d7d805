namespace Falc.IO.Media;

/// <summary>An animation whose frames are patches, each painted over what the earlier ones left on a canvas.</summary>
internal abstract class Animation : ImagePages
{
    private Picture? _canvas;
    private int _next;

    /// <summary>What becomes of a patch's area before the next is painted. The values are those of animated PNG.</summary>
    protected enum Disposal
    {
        Keep,
        Clear,
        Restore,
    }

    public override int Count => Patches.Count;

    protected List<Patch> Patches { get; } = [];

    protected (int Width, int Height) Size { get; set; }

    public override Picture Read(int page)
    {
        Picture? shown = null;
        for (; _next <= page; _next++)
        {
            var (patch, picture) = (Patches[_next], Decode(_next));
            var length = Size.Width * Size.Height * picture.Components;
            _canvas ??= new Picture(Size.Width, Size.Height, picture.Components, picture.White, new ushort[length]);
            var before = patch.Disposal == Disposal.Restore ? _canvas with { Samples = [.. _canvas.Samples] } : _canvas;
            Paint(patch, picture);
            shown = _next == page ? _canvas with { Samples = [.. _canvas.Samples] } : null;
            _canvas = before;
            for (var y = 0; patch.Disposal == Disposal.Clear && y < patch.Height; y++)
                Row(patch, y).Clear();
        }

        return shown ?? throw new ArgumentOutOfRangeException(nameof(page), "Pages are read in rising order.");
    }

    /// <summary>A patch's own pixels. All patches have the same components.</summary>
    protected abstract Picture Decode(int index);

    protected void Add(Patch patch) => Patches.Add(
        patch is { Left: >= 0, Top: >= 0, Width: > 0, Height: > 0 }
        && patch.Width <= Size.Width - patch.Left && patch.Height <= Size.Height - patch.Top
            ? patch
            : throw new InvalidDataException($"frame {Patches.Count} does not lie within its {Size.Width}×{Size.Height} pixels"));

    /// <summary>Lays one pixel over another. The last sample of each is its opacity.</summary>
    private static void Blend(ReadOnlySpan<ushort> over, Span<ushort> under, double white)
    {
        var (front, back) = (over[^1] / white, under[^1] / white * (1 - (over[^1] / white)));
        if (front == 0)
            return;
        for (var k = 0; k < over.Length - 1; k++)
            under[k] = (ushort)Math.Round(((front * over[k]) + (back * under[k])) / (front + back));
        under[^1] = (ushort)Math.Round((front + back) * white);
    }

    private void Paint(Patch patch, Picture picture)
    {
        var step = picture.Components;
        for (var y = 0; y < patch.Height; y++)
        {
            var target = Row(patch, y);
            var row = picture.Samples.AsSpan(y * target.Length, target.Length);
            if (!patch.Blends || step % 2 == 1)
            {
                row.CopyTo(target);
                continue;
            }

            for (var at = 0; at < row.Length; at += step)
                Blend(row.Slice(at, step), target.Slice(at, step), picture.White);
        }
    }

    private Span<ushort> Row(Patch patch, int y) =>
        _canvas!.Samples.AsSpan((((patch.Top + y) * Size.Width) + patch.Left) * _canvas.Components, patch.Width * _canvas.Components);

    /// <summary>Where a frame is painted, and whether the canvas shows through its transparent pixels.</summary>
    protected sealed record Patch(int Left, int Top, int Width, int Height, bool Blends, Disposal Disposal)
    {
        /// <summary>Where its compressed pixels lie in the file.</summary>
        public List<Range> Parts { get; } = [];
    }
}
