// Cohorts for every method, drawn from chosen classes of one population.

const CENTERS = [
  [0, 0, 0, 0],
  [5, 0, 3, 0],
  [0, 5, 0, 3],
  [5, 5, -4, -4],
];
const CURVES = [(t) => 20 + 0.2 * t, (t) => 20 + 3 * t, (t) => 36 - 2 * t, (t) => 48 + t];

/** `shares` is by class, and `draw` gives uniform and normal numbers. */
function classesOf(subjects, shares, { uniform }) {
  const total = shares.reduce((sum, share) => sum + share);
  return Array.from({ length: subjects }, () => {
    let left = uniform() * total;
    return shares.findIndex((share) => (left -= share) < 0);
  });
}

/** `spread` scales the distances between the classes, which are 5.8 standard deviations or more at 1. */
export function measurements(subjects, shares, draw, { spread = 1, missing = 0.03 } = {}) {
  return classesOf(subjects, shares, draw).map((truth, id) => ({
    id,
    ...Object.fromEntries(
      CENTERS[truth].map((center, j) => [
        `x${j}`,
        draw.uniform() < missing ? null : 10 + spread * center + draw.normal(),
      ]),
    ),
    truth,
  }));
}

export function amounts(subjects, shares, draw) {
  const amount = (value) => (draw.uniform() < 0.15 ? 0 : Math.exp(value / 3));
  return measurements(subjects, shares, draw, { missing: 0 }).map(({ id, x0, x1, x2, truth }) => ({
    id,
    x0: amount(x0),
    x1: amount(x1),
    x2: amount(x2),
    truth,
  }));
}

/** Nine binary items, of which each of three classes has its own three. */
export function answers(subjects, shares, draw) {
  return classesOf(subjects, shares, draw).map((truth, id) => {
    const item = (j) => [`item${j}`, Number(draw.uniform() < (j % 3 === truth ? 0.85 : 0.15))];
    return { id, ...Object.fromEntries(Array.from({ length: 9 }, (_, j) => item(j))), truth };
  });
}

export function visits(subjects, shares, draw) {
  return classesOf(subjects, shares, draw).flatMap((truth, id) => {
    const level = draw.normal();
    return [0, 1, 2, 3, 4, 5].map((time) => ({
      id,
      time,
      response: CURVES[truth](time) + level + 1.5 * draw.normal(),
      truth,
    }));
  });
}

/** By saved cluster, the class that most of its subjects come from. */
export function trueClasses({ ids, labels, k }, rows) {
  const truths = new Map(rows.map(({ id, truth }) => [id, truth]));
  const counts = Array.from({ length: k }, () => CENTERS.map(() => 0));
  labels.forEach((label, at) => counts[label] && counts[label][truths.get(ids[at])]++);
  return counts.map((row) => row.indexOf(Math.max(...row)));
}
