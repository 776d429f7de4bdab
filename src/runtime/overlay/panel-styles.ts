export const PANEL_STYLES = /* css */ `
.panel {
  --error-fill: #fdeef0; --warn-fill: #fdf4e0; --ok-fill: #e7f6ed;
  --keyword: #a3238e; --string: #0a6640; --constant: #0b57a4; --call: #5a3bc0;
  --mono: ui-monospace, 'SF Mono', 'JetBrains Mono', Menlo, Consolas, monospace;
}
@media (prefers-color-scheme: dark) {
  .panel {
    --error-fill: #3a2028; --warn-fill: #372d19; --ok-fill: #193226;
    --keyword: #f59ddb; --string: #96dcaa; --constant: #8cc8ff; --call: #c9b6ff;
  }
}
h2, h3, p, ul, dl, dd { margin: 0; padding: 0; font-size: inherit; }
ul { list-style: none; }
a, code, .file, .frame, .page, .key { font: 12px/1.6 var(--mono); font-variant-ligatures: none; }
a { color: var(--accent); text-underline-offset: 2px; text-decoration-color: color-mix(in srgb, currentColor 40%, transparent); }
code { padding: 1px 4px; border-radius: 4px; background: color-mix(in srgb, var(--text) 7%, transparent); -webkit-box-decoration-break: clone; box-decoration-break: clone; }
.panel { display: flex; flex-direction: column; width: min(720px, 100%); min-height: 0; max-height: 760px; border-radius: 12px; box-shadow: 0 12px 40px #0003; overflow: hidden; overflow-wrap: anywhere; }
.bar { display: flex; align-items: center; gap: 10px; padding: 8px 8px 8px 16px; border-bottom: 1px solid var(--line); white-space: nowrap; }
h2 { font-weight: 650; }
.page { flex: 1; min-width: 0; overflow: hidden; text-overflow: ellipsis; }
[role=tablist] { display: flex; padding: 2px; border-radius: 8px; background: var(--sunken); }
[role=tab], .close { border: 0; border-radius: 6px; background: none; color: var(--muted); }
[role=tab] { padding: 3px 12px; font-weight: 500; }
[role=tab][aria-selected=true] { background: var(--surface); color: var(--text); box-shadow: 0 0 0 1px var(--line); }
.close { padding: 7px; }
.close:hover, .action:hover { background: var(--sunken); }
#body { position: relative; overflow-y: auto; overscroll-behavior: contain; outline-offset: -2px; }
.stack { display: grid; grid-template-columns: minmax(0, 1fr); gap: 16px; padding: 16px; }
.banner { display: flex; flex-wrap: wrap; align-items: center; gap: 6px; padding: 6px 8px 6px 16px; background: var(--sunken); border-bottom: 1px solid var(--line); }
.banner > span { flex: 1 1 160px; }
.stale, .risk { background: var(--warn-fill); }
.done { background: var(--ok-fill); }
.refused { background: var(--error-fill); }
[role=status] { flex: none; outline-offset: -2px; }
.notice { padding: 10px 12px; border-radius: 8px; background: var(--sunken); }
.footnote { font-size: 12px; }
.exempt summary { cursor: pointer; }
.exempt li { margin-top: 8px; }
.clear { display: grid; justify-items: center; gap: 2px; padding: 20px 0; text-align: center; }
.clear svg { width: 36px; height: 36px; margin-bottom: 6px; stroke-width: 1; }
.pill { padding: 1px 8px; border-radius: 10px; background: var(--sunken); font-size: 11px; font-weight: 600; white-space: nowrap; }
.pill.error { background: var(--error-fill); }
.pill.warn { background: var(--warn-fill); }
.pill.ok { background: var(--ok-fill); }
.action { flex: none; padding: 3px 10px; border: 1px solid var(--line); border-radius: 6px; background: var(--surface); font-size: 12px; font-weight: 500; }
.quiet { padding-inline: 8px; border-color: transparent; color: var(--muted); }
.primary, .primary:hover { padding: 4px 16px; border-color: var(--ok); background: var(--ok); color: var(--surface); font-size: 13px; font-weight: 600; }
.primary:hover { filter: brightness(1.1); }

article { --fill: var(--warn-fill); --edge: var(--warn); display: grid; grid-template-columns: minmax(0, 1fr); gap: 10px; }
article[data-severity=error] { --fill: var(--error-fill); --edge: var(--error); }
article + article { padding-top: 16px; border-top: 1px solid var(--line); }
article p { line-height: 1.65; }
.title, .actions { display: flex; flex-wrap: wrap; align-items: center; gap: 6px 8px; }
h3 { font-size: 14px; font-weight: 650; }
.cost { margin-left: auto; font-size: 12px; font-variant-numeric: tabular-nums; }
.actions { gap: 4px; }
.ignore:not([hidden]) { display: flex; align-items: end; gap: 6px; }
.ignore label { flex: 1; min-width: 0; display: grid; gap: 4px; overflow-wrap: anywhere; }
.ignore input { min-width: 0; padding: 3px 8px; border: 1px solid var(--line); border-radius: 6px; background: var(--surface); color: inherit; font: inherit; }
li a { display: inline-block; padding: 3px 0; }
.source, .fix { border: 1px solid var(--line); border-radius: 8px; overflow: hidden; }
.file { display: flex; gap: 8px; padding: 4px 12px; background: var(--sunken); }
.file > :first-child { margin-right: auto; }
.file .ok, .file .error { flex: none; }
.frame, .diff { border-top: 1px solid var(--line); }
.frame { padding: 4px 0; tab-size: 2; }
.frame + .frame { border-top-style: dashed; }
.frame div { display: grid; grid-template-columns: 38px 22px minmax(0, 1fr); padding-right: 10px; white-space: pre-wrap; }
.frame div > :last-child { padding-left: 4ch; text-indent: -4ch; }
.number, .sign { color: var(--muted); user-select: none; }
.number { text-align: right; }
.sign { text-align: center; }
ins, del { text-decoration: none; }
.marked { background: var(--fill); box-shadow: inset 2px 0 var(--edge); }
.added { background: var(--ok-fill); }
.removed { background: var(--error-fill); }
.added .sign { color: var(--ok); }
.removed .sign { color: var(--error); }
.keyword { color: var(--keyword); }
.string { color: var(--string); }
.constant { color: var(--constant); }
.call { color: var(--call); }
.comment { color: var(--muted); font-style: italic; }
.keys { display: grid; grid-template-columns: auto minmax(0, 1fr); align-items: baseline; gap: 4px 16px; }
mark { padding: 1px 2px; border-radius: 4px; font-weight: 600; background: var(--fill); color: var(--edge); }
.members li { display: flex; flex-wrap: wrap; align-items: center; justify-content: space-between; column-gap: 12px; }
.advice { display: flex; align-items: center; gap: 12px; padding: 8px 8px 8px 12px; }
.advice:only-child { background: var(--ok-fill); }
.advice p { flex: 1; min-width: 0; }

.routes { margin: -8px; }
.routes button { display: flex; align-items: center; gap: 8px; width: 100%; padding: 8px; border: 0; border-radius: 6px; background: none; text-align: left; white-space: nowrap; }
.routes button:hover { background: var(--sunken); }

.costs { display: grid; grid-template-columns: repeat(4, 1fr); gap: 8px; }
.costs div { padding: 8px 12px; border-radius: 8px; background: var(--sunken); }
.costs dt, .size, .tries, .axis, .legend { font-size: 11px; }
.costs dd { font-size: 18px; font-weight: 600; font-variant-numeric: tabular-nums; }
.timeline li { display: grid; grid-template: 'name track size fate' 28px / 210px minmax(0, 1fr) 48px 100px; align-items: center; column-gap: 10px; }
.name { grid-area: name; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.tries { grid-column: 1 / -1; margin-bottom: 4px; }
.size { grid-area: size; text-align: right; white-space: nowrap; }
.fate { grid-area: fate; text-align: right; }
.track { grid-area: track; position: relative; height: 100%; border-right: 1px solid var(--line); background: linear-gradient(90deg, var(--line) 1px, transparent 0) 0 0 / 25%; }
.ticks { grid-area: track; display: flex; justify-content: space-between; white-space: nowrap; }
.ticks > span { display: flex; justify-content: center; width: 0; }
.span { position: absolute; top: calc(50% - 6px); min-width: 4px; height: 12px; border-radius: 3px; }
.server { background: #4c6ef5; }
.browser { background: #ee7b1a; }
.phase { background: var(--muted); }
.legend, .legend > span { display: flex; flex-wrap: wrap; align-items: center; gap: 4px 16px; }
.legend > span { gap: 6px; }
.swatch { width: 10px; height: 10px; border-radius: 3px; }

@media (max-width: 560px) {
  .bar { flex-wrap: wrap; gap: 4px 6px; padding-left: 12px; }
  .stack { padding: 12px; }
  .bar .page { order: 1; flex-basis: 100%; white-space: normal; }
  h2 { flex: 1; min-width: 0; overflow: hidden; text-overflow: ellipsis; }
  .routes button { flex-wrap: wrap; row-gap: 0; white-space: normal; }
  .routes .page { flex-basis: calc(100% - 24px); }
  .routes .page + * { margin-left: 24px; }
  [role=tab] { padding: 3px 7px; font-size: 12px; }
  .cost { flex-basis: 100%; }
  .advice { flex-direction: column; align-items: stretch; gap: 8px; padding: 8px 12px 10px; }
  .frame div { grid-template-columns: 30px 18px minmax(0, 1fr); font-size: 11px; }
  .costs { grid-template-columns: 1fr 1fr; }
  .timeline li { grid-template: 'name size fate' 26px 'track track track' 18px / minmax(0, 1fr) auto auto; }
  .timeline .axis { grid-template-rows: 0 18px; }
  .ticks > :first-child { justify-content: flex-start; }
  .ticks > :last-child { justify-content: flex-end; }
}
`
