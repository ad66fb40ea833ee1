import { createRequire } from 'node:module';
import { buffer } from 'node:stream/consumers';
import type { JSX } from 'preact';
import { renderToString } from 'preact-render-to-string';
import { xmlFile } from '../charts/xml-file.js';

/** A chart, or any `svg` element made with Preact's `h`, as the text of an SVG file. Text is escaped. */
export const svgText = (chart: JSX.Element): string => xmlFile(renderToString(chart));

/** As in CSS. */
const POINTS_PER_PIXEL = 0.75;

/**
 * A one-page vector PDF, as large as the SVG's `width` and `height` in pixels. Its font is embedded, as
 * publishers ask, and has Greek and Cyrillic.
 */
export async function svgToPdf(svg: string, pointsPerPixel = POINTS_PER_PIXEL): Promise<Buffer> {
  const [{ default: PdfDocument }, { default: drawSvg }] = await Promise.all([
    import('pdfkit'),
    import('svg-to-pdfkit'),
  ]);
  const size = ['width', 'height'].map(
    (side) => Number(new RegExp(`<svg[^>]*\\s${side}="([\\d.]+)"`).exec(svg)?.[1]) * pointsPerPixel,
  );
  const fontFile = (name: string): string =>
    createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/DejaVuSansCondensed${name}.ttf`);
  const document = new PdfDocument({ size, margin: 0, font: fontFile(''), info: { Creator: 'hullsweep' } });
  document.registerFont('regular', fontFile('')).registerFont('bold', fontFile('-Bold'));
  document.scale(pointsPerPixel / POINTS_PER_PIXEL);
  drawSvg(document, svg, 0, 0, {
    width: (size[0]! * POINTS_PER_PIXEL) / pointsPerPixel,
    height: (size[1]! * POINTS_PER_PIXEL) / pointsPerPixel,
    fontCallback: (_family, bold) => (bold ? 'bold' : 'regular'),
  });
  document.end();
  return buffer(document);
}

/** Whether `svgToPdf` wrote this. An editor either writes its own name, or appends to the file. */
export function isOwnPdf(content: Buffer): boolean {
  const marks = ['obj\n(PDFKit)\n', 'obj\n(hullsweep)\n'];
  const end = '%%EOF\n';
  return (
    marks.every((mark) => content.includes(mark)) && content.indexOf(end) === content.length - end.length
  );
}
