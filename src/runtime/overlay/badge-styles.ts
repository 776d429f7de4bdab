// Sizes are in pixels, because `rem` follows the page. The important reset outranks any rule of the page's.
export const BADGE_STYLES = /* css */ `
:host { all: initial !important; display: contents !important; }
:host::before, :host::after { content: none !important; }
* { box-sizing: border-box; }
aside {
  --surface: #fff; --sunken: #f5f6f8; --line: #dfe2e8; --text: #1b1f27; --muted: #586070; --accent: #3350d4;
  --error: #bd1f33; --warn: #875200; --ok: #14703f;
  width: auto; height: auto; margin: 0; padding: 0; border: 0; overflow: visible; background: none;
  position: fixed; inset: 12px; z-index: 2147483646; display: flex; flex-direction: column-reverse;
  align-items: flex-start; gap: 8px; pointer-events: none; direction: ltr; color-scheme: light dark; color: var(--text);
  font: 13px/1.5 Inter, system-ui, -apple-system, 'Segoe UI', sans-serif;
}
@media (prefers-color-scheme: dark) {
  aside {
    --surface: #181b22; --sunken: #20242d; --line: #343a47; --text: #e9ebf0; --muted: #a3abba; --accent: #9db1ff;
    --error: #ff939e; --warn: #f3c365; --ok: #6fd79d;
  }
}
@media print { aside { display: none; } }
aside[data-position^=top] { flex-direction: column; }
aside[data-position$=right] { align-items: flex-end; }
aside > * { pointer-events: auto; background: var(--surface); border: 1px solid var(--line); }
button { font: inherit; color: inherit; cursor: pointer; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 1px; }
svg { display: block; width: 16px; height: 16px; fill: none; stroke: currentColor; stroke-width: 1.5; stroke-linecap: round; stroke-linejoin: round; }
b { font-weight: 600; }
.badge { display: flex; flex: none; align-items: center; gap: 7px; max-width: 100%; height: 32px; padding: 0 12px 0 9px; border-radius: 16px; box-shadow: 0 2px 8px #0002; white-space: nowrap; }
.badge .muted { overflow: hidden; text-overflow: ellipsis; }
.badge:hover { background: var(--sunken); }
.error { color: var(--error); }
.warn { color: var(--warn); }
.ok { color: var(--ok); }
.muted { color: var(--muted); }
.hidden { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); white-space: nowrap; }
`
