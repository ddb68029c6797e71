import { ImageRun, Paragraph } from 'docx';
import type { PngFigure } from '../png/pictures.js';
import { PAGE } from '../table-layout.js';
import { attributeText, captionLabel, runs } from './text.js';

// In points. It leaves room for a heading and a caption on a page of Letter.
const TALLEST = 580;
// The library takes a picture's size in pixels of a screen.
const PIXELS_PER_POINT = 96 / 72;

function imageOf(label: string, { title, caption, svg, png, width, height, warnings }: PngFigure): ImageRun {
  const scale = PIXELS_PER_POINT * Math.min(PAGE.textWidth / width, TALLEST / height);
  const placing = {
    transformation: { width: scale * width, height: scale * height },
    altText: { name: label, description: attributeText(`${title}. ${caption}`) },
  };
  const picture = { type: 'png', data: png } as const;
  if (warnings.length === 0) return new ImageRun({ ...placing, ...picture });
  // Where the PNG lacks characters, a program that reads SVG can draw them with its own fonts.
  return new ImageRun({ ...placing, type: 'svg', data: new TextEncoder().encode(svg), fallback: picture });
}

/** @internal */
export function figureBlock(label: string, figure: PngFigure): Paragraph[] {
  const { title, caption, warnings } = figure;
  const words = [...captionLabel(label), ...runs(`${title}. `, { bold: true }), ...runs(caption)];
  return [
    new Paragraph({ style: 'Figure', children: [imageOf(label, figure)] }),
    new Paragraph({ style: 'Caption', children: words }),
    ...warnings.map(({ message }) => new Paragraph({ style: 'Note', children: runs(message) })),
  ];
}
