// Every text of the Word file passes through here, so that users' text stays text.
import { type ParagraphChild, SimpleField, TextRun } from 'docx';
import { xmlCharacters } from '../../drawing/markup.js';

interface Look {
  bold?: boolean;
  italics?: boolean;
  superScript?: boolean;
  color?: string;
}

// The library replaces its own placeholders, such as {bullets-0}, anywhere in the XML. So no text may spell one.
const AFTER_BRACE = /(?<=\{)/g;

/** @internal */
export function runs(text: string, look: Look = {}): TextRun[] {
  const lines = xmlCharacters(text)
    .replaceAll('\t', ' ')
    .split(/\r\n?|\n/);
  return lines.flatMap((line, at) => [
    ...(at > 0 ? [new TextRun({ break: 1 })] : []),
    ...line.split(AFTER_BRACE).map((piece) => new TextRun({ ...look, text: piece })),
  ]);
}

/** Text for an attribute, which has no runs, so that an invisible joiner follows each brace. */
export const attributeText = (text: string): string => xmlCharacters(text).replace(AFTER_BRACE, '\u2060');

/** The letters of footnotes. @internal */
export function raised(marks: string): TextRun[] {
  return marks ? runs(marks, { superScript: true, italics: true, bold: false }) : [];
}

/** "Table 2. ", whose number is a field, so that Word can refer to it and renumber it. @internal */
export function captionLabel(label: string): ParagraphChild[] {
  const prefix = label.replace(/\d+$/, '');
  const number = new SimpleField(`SEQ ${prefix.trim().replace(' ', '_')} \\* ARABIC`);
  number.addChildElement(new TextRun({ text: label.slice(prefix.length), bold: true }));
  return [...runs(prefix, { bold: true }), number, ...runs('. ', { bold: true })];
}
