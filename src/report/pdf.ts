import { buffer } from 'node:stream/consumers';
import PDFDocument from 'pdfkit';
import svgToPdf from 'svg-to-pdfkit';
import { FONT_FILES } from './fonts.js';

const POINTS = { mm: 72 / 25.4, px: 0.75 };

/** A page of the SVG's own size, with its fonts embedded. The date is fixed, so that the same chart gives the same bytes. */
export function toPdf(svg: string): Promise<Uint8Array> {
  const [, across, unit, down] = /width="([\d.]+)(mm)?" height="([\d.]+)/.exec(svg) ?? [];
  const [width, height] = [across, down].map((length) => Number(length) * POINTS[unit === 'mm' ? 'mm' : 'px']);
  const document = new PDFDocument({ size: [width, height], font: FONT_FILES[0], info: { CreationDate: new Date(0) } });
  const sized = svg.replace(/width="[^"]*" height="[^"]*"/, '');
  svgToPdf(document, sized, 0, 0, { width, height, fontCallback: (_family, bold) => FONT_FILES[Number(bold)] });
  document.end();
  return buffer(document);
}
