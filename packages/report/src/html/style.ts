export const STYLE = `
:root { color-scheme: light dark; --paper: #fff; --ink: #1b1f24; --faint: #555e68; --line: #d5d9de; --rule: #e8eaed;
  --shade: #f3f5f7; --caution: #fdf6e7; --accent: #00669f; --alarm: #a84300; }
@media screen and (prefers-color-scheme: dark) {
  :root { --paper: #171717; --ink: #e4e6e9; --faint: #a6adb5; --line: #454a51; --rule: #2f3237;
    --shade: #24272b; --caution: #332a14; --accent: #6cbcec; --alarm: #ffa066; }
  /* White becomes the paper's colour, and hues stay. A saved chart is drawn anew, on white. */
  .chart { filter: invert(0.91) hue-rotate(180deg); }
}
* { box-sizing: border-box; }
body { max-width: 1168px; margin: 0 auto; padding: 28px 24px; background: var(--paper); color: var(--ink);
  font: 14px/1.45 Helvetica, Arial, sans-serif; overflow-wrap: break-word; }
h1 { margin: 0 0 4px; font-size: 24px; }
h2 { margin: 30px 0 12px; padding-bottom: 4px; border-bottom: 1px solid var(--line); font-size: 18px; }
h3 { margin: 20px 0 8px; font-size: 15px; }
p { margin: 4px 0 10px; }
.opening { font-size: 17px; }
.lead, footer, small { color: var(--faint); }
summary, button { cursor: pointer; }
footer { margin-top: 36px; font-size: 12px; }
pre { white-space: pre-wrap; }

.headline { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(45%, 230px), 1fr)); gap: 10px; margin: 16px 0; }
.headline div { padding: 9px 14px; border: 1px solid var(--line); border-radius: 6px; }
dd { margin: 0; }
.headline dt { font-size: 13px; }
.headline dt + dd { font-size: 22px; font-weight: 600; }
.meaning { color: var(--faint); font-size: 12px; }
.scroll .meaning { min-width: 300px; }
.glossary { margin: 6px 0; font-size: 13px; }
.glossary summary { padding: 3px 0; color: var(--accent); }
.glossary dl { display: grid; grid-template-columns: fit-content(35%) 1fr; gap: 4px 14px; margin: 6px 0 12px; }
.glossary dt { font-weight: 600; }
.warning { margin: 8px 0; padding: 6px 12px; border-left: 4px solid #e69f00; background: var(--caution); }

.charts { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 440px), 1fr));
  gap: 20px 24px; margin: 12px 0; }
figure { position: relative; min-width: 0; margin: 0; break-inside: avoid; }
.saves { display: flex; justify-content: flex-end; gap: 6px; }
.saves button { padding: 4px 8px; border: 1px solid var(--line);
  border-radius: 4px; background: var(--paper); color: var(--faint); font: inherit; font-size: 11px; }
.saves button:hover { border-color: var(--accent); color: var(--accent); }
/* A legend for the keyboard, which covers the drawn one while it has the focus. */
.legend { position: absolute; inset: auto 0 28px; display: flex; flex-wrap: wrap; justify-content: center; gap: 2px 14px;
  margin: 0; padding: 6px; border: 1px solid var(--line); background: var(--paper); font-size: 12px; }
.legend:not(:focus-within) { clip-path: inset(50%); }
.panels > label { display: block; position: sticky; top: 0; z-index: 2; padding: 6px 0; background: var(--paper); }
select { max-width: 100%; padding: 3px; font: inherit; font-weight: 600; }

.scroll { max-height: 560px; margin: 8px 0; overflow: auto; }
table { width: 100%; border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 8px; border-bottom: 1px solid var(--rule); text-align: left; vertical-align: top; }
th { position: sticky; top: 0; background: var(--shade); vertical-align: bottom; }
th button { min-height: 24px; min-width: 24px; padding: 0; border: 0; background: none; color: inherit; font: inherit; text-align: inherit; }
th[aria-sort="ascending"] button::after { content: " ▲"; }
th[aria-sort="descending"] button::after { content: " ▼"; }
.number { text-align: right; }
td.number, .sortable td { white-space: nowrap; }
.best { font-weight: 700; }
.best::before { content: "* "; color: var(--accent); }
td small { display: block; font-size: 12px; }
.holds, .fails { white-space: nowrap; }
.holds { color: var(--accent); }
.fails { color: var(--alarm); }
.lists { columns: 300px; column-gap: 28px; }
.lists table { margin-bottom: 14px; break-inside: avoid; }
.lists th { position: static; }
.lists td:nth-child(2) { text-align: right; overflow-wrap: anywhere; }
.lists tr:has(.meaning) { display: grid; grid-template-columns: 1fr auto; }
.lists tr:has(.meaning) > :not(.meaning) { padding-bottom: 0; border: 0; }
.lists .meaning { grid-column: 1 / -1; padding-top: 0; }
@media (max-width: 600px) { body { padding: 16px 12px; } }
/* On a narrow screen each row of a paper's table is a card, with the heading beside each cell. */
@media screen and (max-width: 760px) {
  .cards thead { display: none; }
  .cards tr { display: block; padding: 6px 0; border-bottom: 1px solid var(--line); }
  .cards td { display: grid; grid-template-columns: 7em minmax(0, 1fr); gap: 8px; padding: 2px 0; border: 0; }
  .cards td::before { content: attr(data-heading); color: var(--faint); }
}

@page { margin: 14mm; }
@media print {
  body { padding: 0; font-size: 11px; }
  h2, h3, .panels > label { break-after: avoid; }
  tr, .warning { break-inside: avoid; }
  table, td small, .meaning { font-size: 9px; }
  th, td { padding: 2px 4px; }
  .sortable td:not(.number) { white-space: normal; overflow-wrap: anywhere; }
  th, .panels > label { position: static; }
  .headline dt + dd { font-size: 15px; }
  .saves, .legend, footer details { display: none; }
  select { padding: 0; border: 0; background: none; appearance: none; }
  .headline div { padding: 4px 8px; }
  .scroll { max-height: none; overflow: visible; }
  .lists { columns: 3; break-inside: avoid; }
  .charts { grid-template-columns: 1fr 1fr; gap: 10px 14px; }
  .chart, .chart > div:first-child, .chart svg { position: static !important; width: 100% !important; height: auto !important; }
}
`;
