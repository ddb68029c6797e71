// Forward selection: each step adds the variable that most raises the likelihood of the full model's classes.
import { sumOf } from '../data/sum.js';
import type { Term } from '../predict/short-form/model.js';
import { CAPS } from '../runtime/caps.js';
import { log } from '../runtime/elementary.js';
import { withScope } from '../runtime/memory.js';
import type { Task } from '../runtime/task.js';
import { type TermFit, termTable } from './term-table.js';
import { type Training, weightedRows } from './training.js';

export interface Path {
  /** Positions among the candidates, in the order of their choice. */
  order: number[];
  /** The terms of the form with one variable, with two, and so on. Their `variable` is a position in `order`. */
  terms: Term[][];
}

// A score test misjudges large effects, so the few candidates that it ranks highest are fitted in full.
const FINALISTS = 3;
// A square or a pile's indicator lengthens the equation, so beside passing BIC it must explain this share of the deviance.
const LEAST_EXPLAINED = 0.03;

/** By falling score. Of equal ones the earlier is first. */
function ranked<Item>(items: Item[], score: (item: Item) => number): Item[] {
  const scores = items.map(score);
  return [...items.keys()].sort((a, b) => scores[b] - scores[a]).map((at) => items[at]);
}

function choosePath({ training, length }: { training: Training; length: number }): Path {
  const { candidates, k } = training;
  const terms = candidates.flatMap(({ main, optional }, variable) =>
    [...main, ...optional].map((shape): Term => ({ variable, ...shape })),
  );
  const columnsOf = candidates.map((_, j) => [...terms.keys()].filter((at) => terms[at].variable === j));
  const everyRow = [...training.labels.keys()];
  const sample = weightedRows(training, everyRow);
  const leastGain = ((k - 1) * log(Math.max(2, sumOf(sample.weights)))) / 2;

  return withScope((scope) => {
    const table = termTable(scope, training, terms);
    const { fit } = table.on(scope, sample);
    const { promise } = table.on(scope, weightedRows(training, everyRow, CAPS.shortFormBlanks.rows));
    const adding = (current: TermFit, columns: number[]) => fit([...current.columns, ...columns], current);

    // Akaike's penalty keeps a category of many levels from winning by their number.
    const penalty = (j: number) => (k - 1) * columnsOf[j].length;
    const bestOf = (left: number[], current: TermFit) => {
      const promised = (j: number) => promise([...current.columns, ...columnsOf[j]], current) - penalty(j);
      const finalists = left.length > FINALISTS ? ranked(left, promised).slice(0, FINALISTS) : left;
      return ranked(finalists, (j) => adding(current, columnsOf[j]).logLikelihood - penalty(j))[0];
    };
    const withOptionalTerms = (current: TermFit, chosen: number[]): TermFit => {
      const unused = chosen.flatMap((j) => columnsOf[j]).filter((at) => !current.columns.includes(at));
      if (unused.length === 0) return current;
      const [best] = ranked(unused, (at) => promise([...current.columns, at], current));
      const richer = adding(current, [best]);
      const needed = Math.max(leastGain, -LEAST_EXPLAINED * current.logLikelihood);
      return richer.logLikelihood - current.logLikelihood > needed
        ? withOptionalTerms(richer, chosen)
        : current;
    };

    const path: Path = { order: [], terms: [] };
    let plain = fit([]);
    let current = plain;
    while (path.order.length < length) {
      const { order } = path;
      const left = [...candidates.keys()].filter((j) => !order.includes(j));
      const next = bestOf(left, current);
      order.push(next);
      plain = adding(plain, columnsOf[next].slice(0, candidates[next].main.length));
      // An optional term is judged anew, since it may only have stood in for the variable that now comes.
      current = withOptionalTerms(plain, order);
      const used = order.map((j) => columnsOf[j].filter((at) => current.columns.includes(at)));
      path.terms.push(used.flatMap((columns, variable) => columns.map((at) => ({ ...terms[at], variable }))));
    }
    return path;
  });
}

export const selectionTask: Task<Parameters<typeof choosePath>[0], Path> = {
  name: 'short-form-selection',
  run: choosePath,
};
