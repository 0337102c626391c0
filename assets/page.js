// Replaces each still chart with a live one. Where that fails, the still one stays.
/* global vegaEmbed */
const AXES_PX = 125;
const NARROW_PX = 700;

for (const figure of document.querySelectorAll('figure:has(script)')) {
  const still = figure.querySelector('.chart');
  const narrow = innerWidth < NARROW_PX;
  // On a phone, panels and legends have one column each.
  const { spec, leastWidth } = JSON.parse(figure.querySelector('script').textContent, (key, value) =>
    narrow && key === 'columns' ? 1 : value,
  );
  for (const panel of narrow ? spec.concat : [])
    panel.width = Math.min(panel.width, Math.max(leastWidth, figure.clientWidth - AXES_PX));
  const live = still.cloneNode();
  const theme = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  vegaEmbed(live, spec, { actions: false, renderer: 'svg', tooltip: { theme }, logLevel: 1 }).then(() => {
    still.replaceWith(live);
    figure.classList.add('live');
  });
}
