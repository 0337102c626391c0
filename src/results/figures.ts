const FIGURE = /^Figures? (\d+)\.(\d+)/;

/** Sorts by the figure that a title starts with. Titles with none come last. */
export function byFigure(a: { readonly title: string }, b: { readonly title: string }): number {
  const place = (title: string): number => {
    const figure = FIGURE.exec(title);
    return figure === null ? 1e9 : 1000 * Number(figure[1]) + Number(figure[2]);
  };
  return place(a.title) - place(b.title);
}
