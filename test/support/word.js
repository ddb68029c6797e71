// A Word file, read without the library that wrote it.
import { strFromU8, unzipSync } from 'fflate';
import { Parser } from 'saxen';

/** Elements as { name, attributes, children }, where a child may be text. It throws on XML that is not well formed. */
export function parseXml(xml) {
  if (/[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]|&(?!(#\d+|amp|lt|gt|quot|apos);)/u.test(xml))
    throw new Error('XML forbids one of these characters.');
  const open = [{ children: [] }];
  const parser = new Parser();
  const fail = (error) => {
    throw error;
  };
  parser.on('error', fail).on('warn', fail);
  parser.on('openTag', (name, attributes, decode) => {
    const pairs = Object.entries(attributes()).map(([key, value]) => [key, decode(value)]);
    const element = { name, attributes: Object.fromEntries(pairs), children: [] };
    open.at(-1).children.push(element);
    open.push(element);
  });
  parser.on('closeTag', () => open.pop());
  parser.on('text', (text, decode) => open.at(-1).children.push(decode(text)));
  parser.parse(xml);
  return open[0];
}

export const all = ({ children = [] }, name) =>
  children.flatMap((child) => [...(child.name === name ? [child] : []), ...all(child, name)]);

export const textOf = (element) =>
  all(element, 'w:t')
    .flatMap(({ children }) => children)
    .join('');

export const valueOf = (element, name) => all(element, name)[0]?.attributes['w:val'];

/** The bytes of each part, the elements of those in XML, and the body of the text. */
export function readWord(bytes) {
  const parts = unzipSync(bytes);
  const names = Object.keys(parts).filter((name) => /\.(xml|rels|svg)$/.test(name));
  const xml = Object.fromEntries(names.map((name) => [name, parseXml(strFromU8(parts[name]))]));
  return { parts, xml, body: all(xml['word/document.xml'], 'w:body')[0] };
}
