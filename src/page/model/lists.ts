// Changes to one item in the text of an option that is a list, or has a value by column.
import { written } from '../../inspect/command.js';

/** Parted at the commas that are outside quotes, and without those quotes. */
export function itemsIn(text = ''): string[] {
  const items = text.match(/(?:"[^"]*"|[^,])+/g) ?? [];
  return items.map((item) =>
    item.trim().replace(/^"(.*)"$/s, (_, inner: string) => inner.replaceAll('""', '"')),
  );
}

export function withItem(text: string | undefined, item: string, present: boolean): string {
  const others = itemsIn(text).filter((each) => each !== item);
  return written(present ? [...others, item] : others);
}

export function valuesByColumn(text: string | undefined): Map<string, string> {
  const entries = itemsIn(text).flatMap((item) => {
    const at = item.lastIndexOf('=');
    return at < 0 ? [] : [[item.slice(0, at), item.slice(at + 1)] as const];
  });
  return new Map(entries);
}

/** Those whose value is empty are left out. */
export function byColumnText(values: Iterable<readonly [string, string]>): string {
  return written([...values].flatMap(([name, value]) => (value ? `${name}=${value}` : [])));
}
