// Every piece of a report passes through here, so that users' text stays text.

/** Text that is already markup. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | null | undefined | readonly Content[];

/** With a replacement mark for each character that XML forbids. */
export const xmlCharacters = (text: string): string =>
  text.replace(/[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd');

const escaped = (text: string) =>
  xmlCharacters(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === false || content === null || content === undefined) return '';
  return typeof content === 'object' ? content.map(render).join('') : escaped(String(content));
}

/** A template tag for HTML and SVG that escapes whatever is put into it, other markup aside. */
export function markup(pieces: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(pieces.map((piece, at) => piece + render(contents[at])).join(''));
}
