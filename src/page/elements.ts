export function element(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no #${id}.`);
  return found;
}

export const field = (id: string) => element(id) as HTMLInputElement;

/** Text among the `children` stays text. */
export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** A message names an option as `someName`, and its field is labelled "Some name". */
export function labelFor(name: string): string {
  if (name === 'na') return 'Codes for missing';
  const words = name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  return words[0].toUpperCase() + words.slice(1);
}

export const forPage = (message: string): string =>
  message.replace(/`(\w+)`/g, (_, name: string) => `“${labelFor(name)}”`);
