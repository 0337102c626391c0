// Tables that pdflatex compiles with no package but booktabs.
import { printable } from '../io/text.js';
import { numericColumns, type TextTable } from './text-table.js';

const GREEK =
  'αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda νnu ξxi πpi ρrho σsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega';
const SYMBOLS = '≤le ≥ge ≠ne ≈approx ∼sim ∞infty ±pm ×times →rightarrow ←leftarrow ∈in ∑sum √surd';

const COMMANDS = new Map([
  ...Object.entries({
    '\\': '\\textbackslash{}',
    '~': '\\textasciitilde{}',
    '^': '\\textasciicircum{}',
    '<': '\\textless{}',
    '>': '\\textgreater{}',
    '|': '\\textbar{}',
    µ: '\\textmu{}',
    μ: '\\textmu{}',
    '−': '$-$',
    // A bracket or a star at the start of a row would be taken for an option of the line break before it.
    '[': '{[}',
    '*': '{*}',
  }),
  ...Array.from('&%$#_{}', (character) => [character, `\\${character}`] as const),
  ...`${GREEK} ${SYMBOLS}`.split(' ').map((pair) => [pair[0], `$\\${pair.slice(1)}$`] as const),
]);

/** What LaTeX's default font encoding sets as it is. */
const PLAIN = /[ -~\u00a0-ª¬-º¼-ÏÑ-Ýß-ïñ-ýÿĆ-ďĚěŁ-ňŐ-ťŮ-űŴ-ž–—‘’“”†‡•…€]/u;

export function toLatex(table: TextTable): string[] {
  const escape = (text: string): string =>
    printable(text)
      .normalize()
      .replace(/./gu, (character) => COMMANDS.get(character) ?? character);
  const line = (cells: readonly string[]): string => `${cells.map(escape).join(' & ')} \\\\`;
  const alignment = numericColumns(table)
    .map((right) => (right ? 'r' : 'l'))
    .join('');
  return [
    `\\begin{tabular}{${alignment}}`,
    '\\toprule',
    line(table.head),
    '\\midrule',
    ...table.rows.map(line),
    '\\bottomrule',
    '\\end{tabular}',
  ];
}

/** The characters of a table that pdflatex may refuse. */
export function beyondLatex(table: TextTable): string[] {
  return [...new Set(toLatex(table).join(''))].filter((character) => !PLAIN.test(character));
}
