// The styles of the Word file. Whatever has a look has a style, so that a journal's template can restyle it.
import type { IParagraphStyleOptions, IStylesOptions } from 'docx';
import { TABLE } from '../table-layout.js';

/** Word measures in twentieths of a point. */
export const twips = (points: number): number => Math.round(20 * points);

const size = (points: number) => ({ size: Math.floor(2 * points) });
const spacing = (before: number, after: number) => ({
  spacing: { before: twips(before), after: twips(after) },
});

export const hanging = (points: number) => ({ indent: { left: twips(points), hanging: twips(points) } });

function heading(points: number, outlineLevel: number) {
  return {
    run: { ...size(points), bold: true },
    paragraph: { ...spacing(points + 2, 6), keepNext: true, keepLines: true, outlineLevel },
  };
}

function style(name: string, look: Omit<IParagraphStyleOptions, 'id'>): IParagraphStyleOptions {
  return { id: name.replaceAll(' ', ''), name, basedOn: 'Normal', quickFormat: true, ...look };
}

/** @internal */
export const STYLES: IStylesOptions = {
  default: {
    // The tables were measured in Arial.
    document: { run: { font: 'Arial', ...size(10), language: { value: 'en-GB' } } },
    title: { run: { ...size(18), bold: true }, paragraph: spacing(0, 6) },
    heading1: heading(13, 0),
    heading2: heading(11, 1),
    listParagraph: { paragraph: spacing(0, 4) },
  },
  paragraphStyles: [
    style('Body Text', { paragraph: { spacing: { after: twips(7), line: 264 } } }),
    style('Headline', { run: { ...size(11.5), bold: true }, paragraph: spacing(0, 7) }),
    style('Group', { paragraph: { ...spacing(0, 5), ...hanging(9) } }),
    style('Caption', { run: size(9), paragraph: { ...spacing(4, 12), keepLines: true } }),
    style('Table Caption', { basedOn: 'Caption', paragraph: { ...spacing(14, 4), keepNext: true } }),
    style('Figure', { paragraph: { ...spacing(12, 0), keepNext: true, alignment: 'center' } }),
    style('Table Text', { run: size(TABLE.fontSize), paragraph: spacing(1.5, 1.5) }),
    style('Table Heading', { basedOn: 'TableText', run: { bold: true } }),
    style('Table Text Small', { basedOn: 'TableText', run: size(TABLE.smallFontSize) }),
    style('Table Heading Small', { basedOn: 'TableTextSmall', run: { bold: true } }),
    style('Note', { run: size(8), paragraph: { ...spacing(3, 0), keepLines: true } }),
    style('Bibliography', { run: size(9), paragraph: { ...spacing(0, 3), ...hanging(14) } }),
    style('Setting', { run: { ...size(8), font: 'Courier New', noProof: true }, paragraph: hanging(14) }),
    style('Footer', { run: size(9), paragraph: { alignment: 'center' } }),
  ],
};
