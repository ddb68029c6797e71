import { generator, times } from './plain.js';

/** Rows of numbers: like `groups`, each as far from every other, so that no way to merge them is best; and `far` rows of another. */
export function evenBlobs({ groups = 4, far }) {
  const { normal } = generator('even blobs');
  const near = times(200, (row) => times(groups, (j) => normal() + (row % groups === j ? 40 : 0)));
  return [...near, ...times(far, () => times(groups, () => normal() + 100))];
}
