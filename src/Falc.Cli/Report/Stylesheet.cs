namespace Falc.Cli.Report;

/// <summary>The report's CSS, for light and dark screens of any width.</summary>
internal static class Stylesheet
{
    public const string Text = """
        :root {
          color-scheme: light dark;
          --page: #f4f5f7; --card: #fff; --ink: #1a1f2b; --soft: #5d6678; --rule: #e2e5eb;
          --first: #2563c4; --second: #cf4f24; --good: #14804f; --partial: #a86400; --bad: #c12f2f;
        }
        @media (prefers-color-scheme: dark) {
          :root {
            --page: #0f1218; --card: #181c25; --ink: #e8ebf1; --soft: #9aa4b6; --rule: #2a303d;
            --first: #6ea8ff; --second: #ff946b; --good: #4cc98d; --partial: #f0b350; --bad: #ff7b7b;
          }
          .diverging { filter: invert(.92) hue-rotate(180deg) saturate(1.6); }
        }
        * { box-sizing: border-box; margin: 0; }
        body { background: var(--page); color: var(--ink); font: 15px/1.5 system-ui, "Segoe UI", Roboto, Helvetica, Arial, sans-serif; }
        main {
          display: grid; grid-template-columns: minmax(0, 1fr); gap: 16px;
          max-width: 1160px; margin: auto; padding: 32px 24px 48px; overflow-wrap: anywhere;
        }
        header p { color: var(--soft); }
        header code { margin-right: 6px; color: var(--ink); }
        h1 { margin-top: 6px; font-size: 28px; line-height: 1.2; letter-spacing: -.02em; }
        h2 { margin-bottom: 12px; font-size: 16px; }
        code { padding: 2px 6px; border-radius: 5px; background: #8891a526; font: .88em ui-monospace, Menlo, Consolas, monospace; }
        code, th, td:nth-child(n+3) { white-space: nowrap; }
        ul { padding-left: 20px; }
        section, .tiles > div { min-width: 0; padding: 20px; border: 1px solid var(--rule); border-radius: 12px; background: var(--card); }
        section { break-inside: avoid; }
        .hint { margin-top: 14px; color: var(--soft); font-size: 13px; }

        .good { --tone: var(--good); --mark: "✓"; }
        .partial, .warnings { --tone: var(--partial); --mark: "!"; }
        .bad { --tone: var(--bad); --mark: "✕"; }
        .verdict, .warnings {
          border-color: color-mix(in srgb, var(--tone) 35%, var(--card)); background: color-mix(in srgb, var(--tone) 7%, var(--card));
        }
        .verdict { position: relative; padding-left: 68px; }
        .verdict::before {
          content: var(--mark); position: absolute; top: 19px; left: 20px; width: 32px; border-radius: 50%;
          background: var(--tone); color: var(--card); font-size: 18px; font-weight: 700; line-height: 32px; text-align: center;
        }
        .verdict h2 { margin: 0; font-size: 21px; line-height: 1.4; letter-spacing: -.01em; }
        .verdict p { margin-top: 6px; }
        .warnings { padding-block: 14px; }
        .warnings h2 { margin-bottom: 4px; color: var(--tone); }

        .tiles { display: flex; flex-wrap: wrap; gap: 12px; }
        .tiles > div { flex: 1 1 150px; padding: 14px 18px; }
        .tiles dt, .tiles dd + dd { color: var(--soft); font-size: 13px; }
        .tiles dt + dd { font-size: 23px; font-weight: 650; letter-spacing: -.02em; }

        figure { min-width: 0; }
        figcaption { margin-bottom: 8px; }
        figcaption span { margin-left: 4px; color: var(--soft); font-size: 13px; }
        .maps, .vectors, .pair { display: grid; gap: 24px; grid-template-columns: repeat(auto-fit, minmax(min(100%, 290px), 1fr)); }
        .pair { gap: 16px; }
        .vectors:not(:first-of-type), .maps:not(:first-of-type) { margin-top: 24px; }
        .maps figure { max-width: 560px; }
        .cells { display: block; image-rendering: pixelated; }
        .map { display: grid; grid-template: 280px auto / auto minmax(0, 1fr); gap: 6px; color: var(--soft); font-size: 11px; }
        .map img { width: 100%; height: 100%; border-radius: 3px; box-shadow: 0 0 0 1px #8891a540; }
        .rows, .columns { display: flex; justify-content: space-around; }
        .rows { flex-direction: column; text-align: right; }
        .columns { grid-column: 2; align-items: start; }
        .map span { overflow: hidden; line-height: 14px; text-overflow: ellipsis; white-space: nowrap; }
        .rows span { max-width: 76px; }
        .roomy span { max-height: 42px; overflow-wrap: normal; white-space: normal; }
        .columns span { max-height: 84px; writing-mode: vertical-rl; rotate: 180deg; }
        .columns.short span { writing-mode: initial; rotate: none; }
        .legend { display: flex; align-items: start; gap: 14px; margin-top: 12px; color: var(--soft); font-size: 12px; }
        .legend > div { flex: 1; }
        .legend img { width: 100%; height: 10px; margin-bottom: 2px; border-radius: 3px; }
        .ends { display: flex; }
        .ends span { flex: 1; white-space: nowrap; }
        .ends span:nth-child(2) { text-align: center; }
        .ends span:nth-child(3) { text-align: right; }
        .swatch { display: flex; gap: 5px; line-height: 10px; }
        .swatch i { width: 10px; height: 10px; border-radius: 2px; }

        .frames { display: grid; grid-auto-flow: column; grid-auto-columns: minmax(0, 560px); grid-template-rows: auto auto; gap: 0 12px; }
        .frames figure { display: grid; grid-row: span 2; grid-template: subgrid / minmax(0, 1fr); }
        .strip { display: grid; grid-template-columns: minmax(0, 1fr); align-content: start; gap: 12px; }
        .strip div { position: relative; }
        .strip img { display: block; width: 100%; max-height: 640px; border-radius: 6px; object-fit: contain; object-position: left; }
        .strip span {
          position: absolute; top: 6px; left: 6px; max-width: 90%; overflow: hidden; padding: 1px 7px; border-radius: 4px;
          background: #000a; color: #fff; font-size: 12px; text-overflow: ellipsis; white-space: nowrap;
        }
        .frames figure + figure .strip span { display: none; }

        .first { color: var(--first); }
        .second { color: var(--second); }
        .keys { display: flex; flex-wrap: wrap; gap: 0 16px; margin: -6px 0 8px; color: var(--soft); font-size: 13px; }
        .keys i { display: inline-block; width: 16px; margin: 0 6px 4px 0; border-top: 2px solid; }
        .keys .target { border-top-style: dashed; }
        .plot { padding: 10px 10px 40px 0; font-size: 12px; }
        .plot svg { overflow: visible; }
        .plot > svg { display: block; width: 100%; height: 210px; }
        .plot line { stroke: var(--rule); shape-rendering: crispEdges; }
        .plot text { fill: var(--soft); text-anchor: middle; }
        .plot .up { text-anchor: end; dominant-baseline: central; }
        .plot path { fill: none; stroke: currentColor; stroke-linecap: round; stroke-linejoin: round; vector-effect: non-scaling-stroke; }
        .line { stroke-width: 2; }
        .stem { stroke-width: 1.5; opacity: .55; }
        .dots { stroke-width: 7; }
        .series figure + figure { margin-top: 18px; }
        .series .plot { padding-bottom: 24px; }
        .series .plot > svg { height: 150px; }
        .series .line { stroke-width: 1.4; }
        .keys .spot { width: 8px; height: 8px; margin-bottom: 0; border: 0; border-radius: 50%; background: currentColor; }
        .zero { color: var(--soft); }
        path.target { stroke-dasharray: 4 5; }

        .scroll { overflow-x: auto; }
        table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
        th, td { padding: 6px 10px; text-align: left; overflow-wrap: break-word; }
        th { color: var(--soft); font-size: 13px; font-weight: 500; }
        tbody td { border-top: 1px solid var(--rule); }
        tr > :first-child { padding-left: 0; }
        tr > :nth-child(n+3) { text-align: right; }
        td:last-child { width: 22%; padding-right: 0; }
        td i { display: block; height: 8px; border-radius: 2px; background: currentColor; opacity: .75; }
        .above { color: var(--second); font-weight: 600; }
        .below { color: var(--first); font-weight: 600; }

        @media (max-width: 640px) {
          main { gap: 12px; padding: 20px 12px 32px; }
          h1 { font-size: 23px; }
          section { padding: 14px; }
          .verdict { padding-left: 14px; }
          .verdict::before { top: 14px; left: 14px; width: 26px; font-size: 15px; line-height: 26px; }
          .verdict h2 { margin-left: 36px; font-size: 18px; }
          .tiles { gap: 8px; }
          .tiles > div { padding: 10px 14px; }
          .tiles dt + dd { font-size: 19px; }
          .frames, .strip { gap: 4px; }
          .frames figcaption { font-size: 13px; }
          .frames figcaption span { display: block; margin: 0; font-size: 11px; }
          .strip span { top: 2px; left: 2px; padding: 0 4px; font-size: 10px; }
          table, th { font-size: 12px; }
          th, td { padding: 6px 4px; }
          td:last-child { display: none; }
        }
        """;
}
