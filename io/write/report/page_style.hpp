#pragma once

#include <string_view>

namespace cutflow::report {

inline constexpr std::string_view page_style = R"css(
body { max-width: 92rem; margin: 0 auto; padding: 1.5rem clamp(.75rem, 3vw, 2.5rem) 3rem; color: #1b1f24;
  background: #fff; font: 15px/1.45 system-ui, Helvetica, Arial, sans-serif; overflow-wrap: break-word }
h1 { margin: 0 0 .4rem; font-size: 1.7rem; line-height: 1.2 }
h2 { margin: 2.2rem 0 .6rem; padding-bottom: .25rem; border-bottom: 1px solid #d5d9de; font-size: 1.3rem }
h3 { margin: 1.5rem 0 .4rem; font-size: 1.05rem }
nav a { margin-right: 1rem }
a, summary, button { color: #0b5cad }
summary, button { cursor: pointer }
details { margin: .8rem 0 }
.warning { margin: .6rem 0; padding: .5rem .8rem; border-left: 4px solid #c77700; background: #fff6e5 }
.verdict { margin: .6rem 0; padding: .5rem .8rem; border-left: 4px solid #0b5cad; background: #eef5fc; font-weight: 600 }
.hint, .key, figure p, footer { color: #525a64; font-size: .87rem }
.hint { margin: 0 0 .8rem }
.overview { display: flex; flex-wrap: wrap; gap: 0 3rem; align-items: start }
.overview > * { min-width: 0; max-width: 100% }
.overview > div { flex: 1 1 auto; max-width: max-content }
.overview figure { width: 420px; margin-top: 1.5rem }
sub, sup { line-height: 0 }
/* A shadow at the right edge shows while there are more columns to scroll to. */
.scroll { overflow-x: auto; background: linear-gradient(#fff, #fff) right / 1rem 100% no-repeat local,
  linear-gradient(to left, #0005, #0000) right / .8rem 100% no-repeat }
table { border-collapse: collapse; border-block: 2px solid; font-variant-numeric: tabular-nums }
th, td { padding: .25rem .6rem; text-align: right; white-space: nowrap }
thead { border-bottom: 1px solid; vertical-align: top }
thead small { display: block; font-weight: normal }
tbody tr:nth-child(even) { background: #0b3c6d0c }
tbody th { font-weight: normal }
.label, .key { text-align: left }
.label { min-width: 9rem; max-width: 24rem; white-space: normal }
.errors { display: inline-block; margin-left: .25em; font-size: .72em; line-height: 1.05; text-align: left;
  vertical-align: middle }
.plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 24rem), 1fr)); gap: 0 2rem }
.plots figure { display: grid; grid-row: span 3; grid-template-rows: subgrid; margin-bottom: 1.5rem }
figure { min-width: 0; margin: 0; break-inside: avoid }
figcaption { display: flex; gap: .6rem; align-items: baseline; font-weight: 600 }
figcaption span { flex: 1; min-width: 0 }
button[aria-pressed=true] { color: inherit; text-decoration: underline }
figure p { margin: 0 }
svg { display: block; width: 100%; max-width: 36rem; height: auto }
button { flex: none; padding: 0; border: 0; background: none; font: inherit; font-size: .87rem; font-weight: normal }
pre { padding: .8rem; overflow-x: auto; background: #f4f6f8 }
@media (max-width: 40rem) { table { font-size: .87rem } .key { display: none } }
@media print { button, nav { display: none } }
)css";

inline constexpr std::string_view page_script = R"js(
for (const button of document.querySelectorAll('figure button')) {
  button.hidden = false;
  button.onclick = () => {
    const chosen = button.dataset.view;
    if (chosen) {
      for (const part of button.closest('figure').querySelectorAll('[data-view]')) {
        const on = part.dataset.view === chosen;
        if (part.tagName === 'g') part.setAttribute('display', on ? 'inline' : 'none');
        else part.setAttribute('aria-pressed', on);
      }
      return;
    }
    const picture = new XMLSerializer().serializeToString(button.closest('figure').querySelector('svg'));
    const link = document.createElement('a');
    link.href = 'data:image/svg+xml;charset=utf-8,' + encodeURIComponent(picture);
    link.download = button.dataset.file;
    link.click();
  };
}
)js";

}  // namespace cutflow::report
