import { COLOUR } from './chart.js'

export const STYLE = `
* { box-sizing: border-box; print-color-adjust: exact; -webkit-print-color-adjust: exact }
body { margin: 0 auto; padding: 2.5rem 1.5rem; max-width: 62rem; background: #fff; color: ${COLOUR.ink};
  font: 1rem/1.5 system-ui, Helvetica, Arial, sans-serif; overflow-wrap: break-word }
h1 { margin: 0 0 1.25rem; font-size: 1.75rem; line-height: 1.2 }
h1 small { display: block; margin-bottom: .3rem; color: ${COLOUR.muted}; font-size: .9rem; font-weight: 400 }
h2 { margin: 2rem 0 .5rem; font-size: 1.05rem; line-height: 1.3; break-after: avoid }
p { margin: .5rem 0 }
code { font: .875em ui-monospace, Menlo, Consolas, monospace }
p code { padding: .1em .3em; border-radius: 3px; background: #0000000f; font-weight: 600 }
.command { user-select: all }
.figures { display: flex; flex-wrap: wrap; gap: .75rem; margin: 0 0 1.25rem }
.figures div { display: grid; align-content: space-between; flex: 1 1 9rem; padding: .75rem 1rem; border-radius: 6px; background: #f1f5f8 }
.figures dt { color: ${COLOUR.muted}; font-size: .85rem }
.figures dd { margin: 0; color: ${COLOUR.main}; font-size: 1.75rem; font-weight: 650; line-height: 1.25 }
.advice, .limit { padding: .6rem .9rem; border-left: 4px solid ${COLOUR.optical}; background: #fdf6e7; break-inside: avoid }
.limit { border-color: ${COLOUR.neutral}; background: #f4f6f8 }
#partial { margin-bottom: 1.25rem; border-color: ${COLOUR.hotspot}; background: #fcefe6 }
.pictures { display: grid; grid-template-columns: 1fr 1fr; gap: 0 2.5rem }
figure { margin: 0; min-width: 0; break-inside: avoid }
figure h2 { margin-bottom: 0 }
svg { display: block; width: 100%; max-width: 32rem; height: auto }
figcaption, .caption, footer { color: ${COLOUR.muted}; font-size: .82rem }
/* The shadow at the right edge shows only while more of the table lies beyond it. */
.scroll { overflow-x: auto; background: linear-gradient(#fff, #fff) right / 1.5rem 100% no-repeat local,
  linear-gradient(to left, #0003, #0000) right / 1rem 100% no-repeat }
table { width: 100%; border-collapse: collapse; font-size: .85rem; font-variant-numeric: tabular-nums }
th, td { padding: .3rem .5rem; border-bottom: 1px solid ${COLOUR.grid}; vertical-align: top }
th { border-color: ${COLOUR.muted}; vertical-align: bottom; font-weight: 600 }
tr { break-inside: avoid }
.text { min-width: 7rem; text-align: left; overflow-wrap: anywhere }
td:first-child code { display: inline-block; width: max-content; max-width: 18rem }
.number + .text { padding-left: 1.5rem }
figure + .scroll { margin-top: 1rem }
.number { text-align: right; white-space: nowrap }
footer { margin-top: 2.5rem; padding-top: .5rem; border-top: 1px solid ${COLOUR.grid}; break-inside: avoid }
footer code { overflow-wrap: anywhere }
@media screen and (max-width: 44rem) {
  body { padding: 1.25rem .9rem }
  .pictures { grid-template-columns: 1fr }
  .figures dd { font-size: 1.4rem }
  td code { display: inline-block; min-width: 13rem }
}
@page { margin: 14mm }
@media print {
  html { font-size: 12px }
  body { max-width: none; padding: 0 }
  .scroll { overflow: visible; background: none }
}
`
