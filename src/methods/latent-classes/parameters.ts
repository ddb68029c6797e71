// The parameters in the data's units, with their standard errors and intervals.
import type { Design, State } from '../../cluster/latent-classes/design.js';
import { eachClass } from '../../mixture/blocks/family.js';
import { type ClassFit, classFinishTask, stepOperations } from '../../cluster/latent-classes/fit.js';
import { layoutOf, varianceAt } from '../../cluster/latent-classes/layout.js';
import { MOST_PARAMETERS, classVarianceTask } from '../../cluster/latent-classes/standard-errors.js';
import type { EmSettings } from '../../mixture/class-fit.js';
import type { ScoredRows } from '../../mixture/sandwich.js';
import type { Value } from '../../data/table.js';
import { type Transform, type TransformKind, backward } from '../../data/transform.js';
import { squaresOf } from '../../prepare/weights.js';
import type { Warning } from '../../runtime/errors.js';
import type { Job } from '../../runtime/job.js';
import { counted, withCommas } from '../../runtime/words.js';
import { Z_95 } from '../../statistics/distributions.js';
import { sumsByGroup } from '../../statistics/sampling.js';
import { spreadOf } from '../../validate/spread.js';
import { NOT_IDENTIFIED } from '../../mixture/evidence.js';
import { type Link, limitOf } from '../../mixture/intervals.js';
import { type ModelledColumn, isNumber } from './columns.js';
import type { Sample } from './sample.js';

/** Each list has a value per class. The intervals hold 95%. Null on a bound, or where none was computed. */
export interface ClassParameter {
  /** Null for the shares of the classes. */
  column: string | null;
  /** A `scale` is the t distribution's. `typical` is the mean of a log or root, back in the data's units. */
  parameter: 'share' | 'probability' | 'mean' | 'typical' | 'sd' | 'scale' | 'extra zeros' | 'dispersion';
  /** Whose probability it is. */
  level: Value | null;
  /** The scale that it is on, if not the data's. */
  transform: TransformKind | null;
  estimates: number[];
  standardErrors: (number | null)[];
  lower: (number | null)[];
  upper: (number | null)[];
}

/** A parameter as a rising function of the values at some positions, which are taken to be normal on the scale of `link`. */
interface Entry
  extends Pick<ClassParameter, 'column' | 'parameter'>, Partial<Pick<ClassParameter, 'level' | 'transform'>> {
  at: number[];
  link: Link;
  shown?: (value: number) => number;
}

function entriesOf(
  design: Design,
  columns: ModelledColumn[],
  transforms: (Transform | undefined)[],
): Entry[] {
  const { k, degrees } = design;
  const layout = layoutOf(design);
  const from = (first: number) => eachClass(k).map((c) => first + c);
  const byColumn = columns.flatMap(({ name: column, kind, levels, center, scale }, j): Entry[] => {
    const first = layout.singles.find((placed) => placed.j === j)?.from ?? 0;
    if (levels)
      return levels.map((level, at) => ({
        column,
        parameter: 'probability',
        level,
        at: from(first + at * k),
        link: 'logit',
      }));
    if (!isNumber(kind)) {
      const entries: Entry[] = [
        { column, parameter: 'mean', at: from(first), link: 'log' },
        { column, parameter: 'dispersion', at: new Array<number>(k).fill(first + 2 * k), link: 'log' },
        { column, parameter: 'extra zeros', at: from(first + k), link: 'logit' },
      ];
      return entries.slice(0, kind === 'poisson' ? 1 : kind === 'count' ? 2 : 3);
    }
    const [place, own] = [layout.joint.indexOf(j), transforms[j]];
    const means =
      place < 0 ? from(first) : eachClass(k).map((c) => layout.means + c * layout.joint.length + place);
    const mean: Entry = {
      column,
      parameter: 'mean',
      at: means,
      link: 'identity',
      shown: (value) => center + scale * value,
    };
    return [
      ...(own
        ? [
            {
              ...mean,
              parameter: 'typical' as const,
              shown: (value: number) => backward(own, center + scale * value),
            },
          ]
        : []),
      { ...mean, transform: own?.kind },
      {
        column,
        parameter: place >= 0 && degrees !== null ? 'scale' : 'sd',
        transform: own?.kind,
        at: place < 0 ? from(first + k) : eachClass(k).map((c) => varianceAt(layout, c, place)),
        link: 'log',
        shown: (variance) => scale * Math.sqrt(variance),
      },
    ];
  });
  return [{ column: null, parameter: 'share', at: from(0), link: 'logit' }, ...byColumn];
}

function described(
  { at, link, shown = (value) => value, ...names }: Entry,
  { values }: State,
  variances: Map<number, number | null>,
): ClassParameter {
  const each = (figure: (value: number, error: number) => number) =>
    at.map((position) => {
      const found = figure(values[position], Math.sqrt(variances.get(position) ?? NaN));
      return Number.isFinite(found) ? found + 0 : null;
    });
  return {
    ...names,
    level: names.level ?? null,
    transform: names.transform ?? null,
    estimates: at.map((position) => shown(values[position]) + 0),
    standardErrors: each((value, error) => (shown(value + error / 1000) - shown(value - error / 1000)) * 500),
    lower: each((value, error) => shown(limitOf(link, value, -Z_95 * error))),
    upper: each((value, error) => shown(limitOf(link, value, Z_95 * error))),
  };
}

/** Rubin's variance between the imputations, each fitted from the pooled estimate so that the classes stay matched. */
async function betweenImputations(
  job: Job,
  { versions }: Sample,
  design: Design,
  fit: ClassFit,
  settings: EmSettings,
) {
  const m = versions.length;
  const fits = await job.run({
    name: 'fitting each imputation',
    task: classFinishTask,
    inputs: (m > 1 ? versions : []).map((cases) => () => ({ cases, design, fit, settings })),
    operations: 50 * m * versions[0].weights.length * stepOperations(design),
  });
  return (position: number) => {
    const sd = spreadOf(fits.map(({ estimates: mixture }) => mixture.values[position])).sd ?? 0;
    return (1 + 1 / m) * sd * sd;
  };
}

/** The sampling weights by distinct row, if there are any. In imputed data a subject's versions share theirs. */
function samplingOf({ weights, weighting, cases, positions, versions }: Sample): ScoredRows | undefined {
  if (weights?.option !== 'samplingWeights') return undefined;
  const own = squaresOf(weighting);
  const shared = Float64Array.from(positions, (_, at) => own[at % own.length] / versions.length);
  const squares = sumsByGroup(shared, positions, cases.weights.length);
  return { weights: cases.weights, squares, subjects: own.length };
}

export async function describeParameters(
  job: Job,
  sample: Sample,
  { design, fit, settings }: { design: Design; fit: ClassFit; settings: EmSettings },
  withErrors: boolean,
): Promise<{ parameters: ClassParameter[]; warnings: Warning[] }> {
  const { cases, columns, variables } = sample;
  const entries = entriesOf(
    design,
    columns,
    variables.map(({ transform }) => transform),
  );
  const positions = [...new Set(entries.flatMap(({ at }) => at))];
  const variances = new Map<number, number | null>();
  const warnings: Warning[] = [];
  if (withErrors && fit.parameterCount > MOST_PARAMETERS) {
    const message = `The model has ${counted(fit.parameterCount, 'parameter')}, and standard errors are computed for at most ${withCommas(MOST_PARAMETERS)}. Use fewer columns, or a simpler \`covariance\`.`;
    warnings.push({ code: 'no-standard-errors', message });
  } else if (withErrors) {
    const input = { cases, design, state: fit.estimates, sampling: samplingOf(sample), positions };
    const within = await job.runSingle(
      'standard errors',
      classVarianceTask,
      input,
      fit.parameterCount * cases.weights.length * stepOperations(design),
    );
    const between = await betweenImputations(job, sample, design, fit, settings);
    within?.forEach((variance, at) =>
      variances.set(positions[at], variance === null ? null : variance + between(positions[at])),
    );
    if (!within) warnings.push({ ...NOT_IDENTIFIED });
  }
  return { parameters: entries.map((entry) => described(entry, fit.estimates, variances)), warnings };
}

/** Per class, of the continuous columns, on the scales of their transforms. */
export function covariancesOf(design: Design, columns: ModelledColumn[], { values }: State): number[][][] {
  const layout = layoutOf(design);
  const { joint, diagonal } = layout;
  return eachClass(joint.length > 0 ? design.k : 0).map((c) =>
    joint.map((a, i) =>
      joint.map((b, j) =>
        diagonal && i !== j
          ? 0
          : values[varianceAt(layout, c, i) + j - i] * columns[a].scale * columns[b].scale + 0,
      ),
    ),
  );
}
