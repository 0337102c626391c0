import { buffer } from 'node:stream/consumers';
import PDFDocument from 'pdfkit';
import svgToPdf from 'svg-to-pdfkit';
import { FONT_FILES } from './fonts.js';

const POINTS = { mm: 72 / 25.4, px: 0.75 };

/** A page of the SVG's own size, or of some width, with its fonts embedded. The date is fixed, so that the same chart gives the same bytes. */
export function toPdf(svg: string, widthMm?: number): Promise<Uint8Array> {
  const [, across, unit, down] = /width="([\d.]+)(mm)?" height="([\d.]+)/.exec(svg) ?? [];
  const own = unit === 'mm' ? POINTS.mm : POINTS.px;
  const scale = widthMm === undefined ? own : (POINTS.mm * widthMm) / Number(across);
  const width = scale * Number(across);
  const height = scale * Number(down);
  const document = new PDFDocument({
    size: [width, height],
    font: FONT_FILES.regular,
    info: { CreationDate: new Date(0) },
  });
  const sized = svg.replace(/width="[^"]*" height="[^"]*"/, '');
  svgToPdf(document, sized, 0, 0, {
    width,
    height,
    fontCallback: (_family, bold) => (bold ? FONT_FILES.bold : FONT_FILES.regular),
  });
  document.end();
  return buffer(document);
}
