// A manuscript as a Word file.
import { Document, Footer, Packer, PageNumber, Paragraph, type Table, TextRun } from 'docx';
import { unzipSync, zipSync } from 'fflate';
import { markup } from '../../drawing/markup.js';
import type { Block, Manuscript, Section } from '../manuscript.js';
import type { PngFigure } from '../png/pictures.js';
import { PAGE } from '../table-layout.js';
import { figureBlock } from './figures.js';
import { STYLES, hanging, twips } from './styles.js';
import { tableBlock } from './tables.js';
import { runs } from './text.js';

const A4 = { width: 11906, height: 16838 };
const BULLET = { numbering: { reference: 'bullets', level: 0 } };
const BULLETS = {
  reference: 'bullets',
  levels: [{ level: 0, format: 'bullet', text: '•', style: { paragraph: hanging(14) } }],
} as const;
const LOOKS = {
  headline: { style: 'Headline' },
  paragraph: { style: 'BodyText' },
  note: { style: 'BodyText', keepNext: true },
  warnings: BULLET,
  notes: BULLET,
  references: { style: 'Bibliography' },
  settings: { style: 'Setting' },
};

function blockOf(block: Block, pictures: PngFigure[]): (Paragraph | Table)[] {
  switch (block.kind) {
    case 'table':
      return tableBlock(block);
    case 'figure':
      return pictures
        .filter(({ name }) => name === block.name)
        .flatMap((each) => figureBlock(block.label, each));
    case 'groups':
      return block.items.map(
        ({ color, text }) =>
          new Paragraph({ style: 'Group', children: [...runs('■ ', { color }), ...runs(text)] }),
      );
    default: {
      const texts = 'items' in block ? block.items : [block.text];
      return texts.map((text) => new Paragraph({ ...LOOKS[block.kind], children: runs(text) }));
    }
  }
}

function sectionsOf(sections: Section[], heading: 'Heading1' | 'Heading2', pictures: PngFigure[]) {
  return sections.flatMap((section) => [
    new Paragraph({ heading, children: runs(section.heading) }),
    ...section.blocks.flatMap((block) => blockOf(block, pictures)),
  ]);
}

/** The library writes the time into the file's properties and its archive. Without it, one result gives one file. */
function undated(file: Uint8Array, title: string): Uint8Array {
  const properties = markup`<?xml version="1.0" encoding="UTF-8" standalone="yes"?><cp:coreProperties xmlns:cp="http://schemas.openxmlformats.org/package/2006/metadata/core-properties" xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>${title}</dc:title></cp:coreProperties>`;
  const parts = { ...unzipSync(file), 'docProps/core.xml': new TextEncoder().encode(properties.text) };
  // An archive keeps local time, so this is the same in every zone.
  return zipSync(parts, { mtime: new Date(2000, 0, 1, 12) });
}

/** `pictures` has each figure of the manuscript. */
export async function wordOf(manuscript: Manuscript, pictures: PngFigure[]): Promise<Uint8Array> {
  const { title, sections, supplement } = manuscript;
  const margin = twips(PAGE.margin);
  const page = {
    size: A4,
    margin: { top: margin, right: margin, bottom: margin, left: margin, footer: margin / 2 },
  };
  const pageNumber = new Paragraph({
    style: 'Footer',
    children: [new TextRun({ children: [PageNumber.CURRENT] })],
  });
  const children = [
    new Paragraph({ heading: 'Title', children: runs(title) }),
    ...sectionsOf(sections, 'Heading1', pictures),
    new Paragraph({ heading: 'Heading1', pageBreakBefore: true, children: runs('Supplement') }),
    ...sectionsOf(supplement, 'Heading2', pictures),
  ];
  const document = new Document({
    styles: STYLES,
    numbering: { config: [BULLETS] },
    sections: [
      { properties: { page }, footers: { default: new Footer({ children: [pageNumber] }) }, children },
    ],
  });
  return undated(await Packer.pack(document, 'uint8array'), title);
}
