/** Sorts by the figure that a title starts with. Titles with none come last. */
export function byFigure(a: { readonly title: string }, b: { readonly title: string }): number {
  const place = (title: string): number => {
    const figure = /^Figures? (\d+)\.(\d+)/.exec(title);
    return figure === null ? 1e9 : 1000 * Number(figure[1]) + Number(figure[2]);
  };
  return place(a.title) - place(b.title);
}
