/** After the report's rules. */
export const STYLE = `
[hidden] { display: none !important; }
html, form { scroll-padding-bottom: 70px; }
body { max-width: 1560px; }
a { color: var(--accent); }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }
input, progress { accent-color: var(--accent); }
#playground { display: grid; grid-template-columns: 380px minmax(0, 1fr); gap: 0 24px; align-items: start; }
#playground h2 { margin-top: 18px; }
@media (min-width: 901px) { form { position: sticky; top: 0; max-height: calc(100vh - 104px); padding: 0 8px 0 4px; overflow-y: auto; } }
@media (max-width: 900px) { #playground { grid-template-columns: minmax(0, 1fr); } }

.button { min-height: 30px; padding: 4px 12px; border: 1px solid var(--faint); border-radius: 5px;
  background: var(--shade); color: var(--ink); font: inherit; overflow-wrap: anywhere; cursor: pointer; }
.button:hover { border-color: var(--accent); }
.button:disabled, .button[aria-disabled="true"] { opacity: 0.5; cursor: default; }
.button.main, .button[aria-pressed="true"] { border-color: var(--accent); background: var(--accent); color: var(--paper); font-weight: 600; }
.row { display: flex; flex-wrap: wrap; align-items: center; gap: 8px; margin: 8px 0; }
.row .apart { margin-left: auto; }

form details { border-bottom: 1px solid var(--rule); }
form summary { padding: 7px 0; }
form summary small { margin-left: 6px; }
form small.given { color: var(--accent); font-weight: 600; }
fieldset { min-width: 0; margin: 0; padding: 0; border: 0; }
legend { padding: 0; color: var(--faint); font-size: 12px; }
.field { margin: 0 0 12px; }
.field > label { display: block; font-weight: 600; }
.field > input[type="text"], .field > select { width: 100%; padding: 5px 7px; border: 1px solid var(--faint); border-radius: 4px;
  background: var(--paper); color: var(--ink); font: inherit; }
::placeholder { color: var(--faint); font-style: italic; opacity: 1; }
.field small { display: block; font-size: 12px; }
.choice { display: grid; grid-template-columns: 24px minmax(0, 1fr); min-height: 24px; margin: 5px 0; }
.choice input { width: 16px; height: 16px; margin: 2px 0; }
.choice small { grid-column: 2; }
.field > input[aria-invalid="true"] { border-color: var(--alarm); box-shadow: 0 0 0 1px var(--alarm); }
.error { margin: 4px 0; color: var(--alarm); white-space: pre-wrap; overflow-wrap: anywhere; }
.error:empty { margin: 0; }
.drop { padding: 10px 12px; border: 2px dashed var(--line); border-radius: 6px; }
.drop details { border: 0; font-size: 12px; }
.drop ul { margin: 0; padding-left: 16px; }
.dragging .drop { border-color: var(--accent); background: var(--shade); }
.controls { position: sticky; bottom: 0; padding: 2px 0; border-top: 1px solid var(--line); background: var(--paper); }
@media (max-width: 900px) {
  body { padding-bottom: 70px; }
  .controls { position: fixed; inset: auto 0 0; z-index: 3; padding: 2px 12px; }
}
.controls .main { min-width: 90px; }
.meter { flex: 1 1 120px; min-width: 0; font-size: 12px; }
.meter progress { display: block; width: 100%; }

.command { margin: 0; padding: 8px 12px; border-radius: 6px; background: var(--shade); overflow-wrap: anywhere; }
.row.advice { margin: -4px 0 12px 16px; }
.stale .advice { display: none; }
.examples { margin: 4px 0; padding-left: 20px; }
.examples li { margin: 6px 0; }
.films { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 300px), 1fr)); gap: 4px 24px; }
.films > div { max-width: 620px; }
.films h3 { margin-top: 10px; }
.films canvas { display: block; width: 100%; border: 1px solid var(--line); }
.films p { margin: 4px 0 0; font-variant-numeric: tabular-nums; }
.row input[type="range"] { flex: 1 1 200px; min-height: 24px; }
.key { gap: 2px 14px; font-size: 12px; }
.key svg { margin-right: 4px; vertical-align: -3px; }
@media print { form, .row { display: none; } #playground { display: block; } }
`;
