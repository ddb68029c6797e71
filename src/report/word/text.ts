// Every text of the Word file passes through here, so that users' text stays text.
import { type ParagraphChild, SimpleField, TextRun } from 'docx';
import { xmlCharacters } from '../../drawing/markup.js';

interface Look {
  bold?: boolean;
  italics?: boolean;
  superScript?: boolean;
  color?: string;
}

/** A run for each line. @internal */
export function runs(text: string, look: Look = {}): TextRun[] {
  return xmlCharacters(text)
    .replaceAll('\t', ' ')
    .split(/\r\n?|\n/)
    .map((line, at) => new TextRun({ ...look, text: line, break: at > 0 ? 1 : undefined }));
}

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
