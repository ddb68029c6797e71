// What is too much for one figure goes on in the next.

/** In order, as many to a page as have `room`. `sizeOf` is also given the item above, which the first of a page lacks. */
export function paged<Item>(
  items: readonly Item[],
  room: number,
  sizeOf: (item: Item, above: Item | undefined) => number,
): Item[][] {
  const pages: Item[][] = [];
  let used = Infinity;
  items.forEach((item, at) => {
    used += sizeOf(item, at > 0 ? items[at - 1] : undefined);
    if (used > room) {
      pages.push([]);
      used = sizeOf(item, undefined);
    }
    pages[pages.length - 1].push(item);
  });
  return pages;
}

/** The fewest parts of at most `most` items, about equally long. */
export function evenParts<Item>(items: readonly Item[], most: number): Item[][] {
  const count = Math.ceil(items.length / Math.max(1, Math.floor(most)));
  return paged(items, Math.ceil(items.length / count), () => 1);
}
