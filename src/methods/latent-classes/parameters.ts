// The parameters in the data's units, with their standard errors and intervals.
import type { Value } from '../../data/table.js';
import { type Transform, type TransformKind, backward } from '../../data/transform.js';
import { varianceStride } from '../../mixture/blocks/normal.js';
import { NOT_IDENTIFIED } from '../../mixture/evidence.js';
import { type EmSettings, resuming } from '../../mixture/fit.js';
import { MOST_PARAMETERS, type Sampling, estimateVariances } from '../../mixture/inference.js';
import { type ClassEstimates, type Quantity, estimateQuantity, storedAt } from '../../mixture/intervals.js';
import { layoutOf } from '../../mixture/layout.js';
import { type Placed, position } from '../../mixture/parameters.js';
import { fitAll } from '../../mixture/search.js';
import { squaredWeights } from '../../prepare/weights.js';
import type { Warning } from '../../runtime/errors.js';
import type { Job } from '../../runtime/job.js';
import { counted, withCommas } from '../../runtime/words.js';
import { sumsByGroup } from '../../statistics/sampling.js';
import { meanAndSd } from '../../validate/spread.js';
import type { ClassFit } from './choice.js';
import { type ModelledColumn, isNumber } from './columns.js';
import { type ClassMixture, parametersByColumn } from './mixture.js';
import type { PreparedTable } from './sample.js';

export interface ClassParameter extends ClassEstimates {
  /** Null for the shares of the classes. */
  column: string | null;
  /** A `scale` is the t distribution's. `typical` is the mean of a log or root, back in the data's units. */
  parameter: 'share' | 'probability' | 'mean' | 'typical' | 'sd' | 'scale' | 'extra zeros' | 'dispersion';
  /** Whose probability it is. */
  level: Value | null;
  /** The scale that it is on, if not the data's. */
  transform: TransformKind | null;
}

/** A row of the table of parameters. */
type Row = Pick<ClassParameter, 'parameter'> &
  Partial<Pick<ClassParameter, 'level' | 'transform'>> & { quantity: Quantity };

/** By class, the position of the j-th value. */
const byClass = (parameter: Placed, j = 0) => parameter.at.map((_, c) => position(parameter, c, j));

function columnRows(
  { kind, levels, center, scale }: ModelledColumn,
  { parameters, place, count }: ReturnType<typeof parametersByColumn>[number],
  transform: Transform | undefined,
  hasTails: boolean,
): Row[] {
  const { probability, mean, dispersion, zeros, variance, covariance } = parameters;
  if (levels)
    return levels.map((level, j) => ({
      parameter: 'probability',
      level,
      quantity: storedAt(byClass(probability, j), 'logit'),
    }));
  if (!isNumber(kind)) {
    const rows: Row[] = [{ parameter: 'mean', quantity: storedAt(mean.at, 'log') }];
    if (kind !== 'poisson') rows.push({ parameter: 'dispersion', quantity: storedAt(dispersion.at, 'log') });
    if (kind === 'inflated-count')
      rows.push({ parameter: 'extra zeros', quantity: storedAt(zeros.at, 'logit') });
    return rows;
  }
  const means = storedAt(byClass(mean, place));
  const variances =
    kind === 'censored' ? variance.at : byClass(covariance, place * varianceStride(covariance.size, count));
  const rows: Row[] = [
    {
      parameter: 'mean',
      transform: transform?.kind,
      quantity: { ...means, shown: (value) => center + scale * value },
    },
    {
      parameter: kind === 'continuous' && hasTails ? 'scale' : 'sd',
      transform: transform?.kind,
      quantity: storedAt(variances, 'log', (value) => scale * Math.sqrt(value)),
    },
  ];
  if (!transform) return rows;
  const typical = (value: number) => backward(transform, center + scale * value);
  return [{ parameter: 'typical', quantity: { ...means, shown: typical } }, ...rows];
}

/** The sampling weights by distinct row, if there are any. In imputed data a subject's versions share theirs. */
function samplingByRow({
  weights,
  weighting,
  data,
  positions,
  versions,
}: PreparedTable): Sampling | undefined {
  if (weights?.option !== 'samplingWeights') return undefined;
  const squares = squaredWeights(weighting);
  const shared = Float64Array.from(positions, (_, at) => squares[at % squares.length] / versions.length);
  return { squares: sumsByGroup(shared, positions, data.weights.length), subjects: squares.length };
}

export async function describeParameters(
  job: Job,
  sample: PreparedTable,
  fit: ClassFit,
  settings: EmSettings,
  withErrors: boolean,
): Promise<{ parameters: ClassParameter[]; warnings: Warning[] }> {
  const { data, columns, variables, versions } = sample;
  const { mixture, parameterCount } = fit;
  const warnings: Warning[] = [];
  const isTooLarge = parameterCount > MOST_PARAMETERS;
  const found =
    withErrors && !isTooLarge ? await estimateVariances(job, data, fit, samplingByRow(sample)) : undefined;
  if (found === null) warnings.push({ ...NOT_IDENTIFIED });
  if (withErrors && isTooLarge) {
    const message = `The model has ${counted(parameterCount, 'parameter')}, and standard errors are computed for at most ${withCommas(MOST_PARAMETERS)}. Use fewer columns, or a simpler \`covariance\`.`;
    warnings.push({ code: 'no-standard-errors', message });
  }

  // For Rubin's variance between the imputations, each is fitted from the pooled estimate, so that the classes stay matched.
  const m = versions.length;
  const requests = (found && m > 1 ? versions : []).map((version) => resuming(version, fit, settings));
  const imputed = await fitAll(job, 'fitting each imputation', requests);
  const described = (
    column: string | null,
    { parameter, level, transform, quantity }: Row,
  ): ClassParameter => {
    const between = (c: number) => {
      const sd = meanAndSd(imputed.map(({ estimates }) => quantity.value(estimates.values, c))).sd ?? 0;
      return (1 + 1 / m) * sd * sd;
    };
    const estimates = estimateQuantity(
      quantity,
      fit.k,
      fit.estimates.values,
      found?.sandwich ?? found?.model,
      between,
    );
    return { column, parameter, level: level ?? null, transform: transform ?? null, ...estimates };
  };
  const shares = storedAt(layoutOf(mixture).membership.share.at, 'logit');
  const ofColumns = parametersByColumn(mixture).flatMap((placed, j) =>
    columnRows(columns[j], placed, variables[j].transform, mixture.degrees !== null).map((row) =>
      described(columns[j].name, row),
    ),
  );
  return { parameters: [described(null, { parameter: 'share', quantity: shares }), ...ofColumns], warnings };
}

/** Per class, of the continuous columns, on the scales of their transforms. */
export function classCovariances(
  mixture: ClassMixture,
  columns: ModelledColumn[],
  values: Float64Array,
): number[][][] {
  const joint = parametersByColumn(mixture).filter(({ j }) => columns[j].kind === 'continuous');
  if (joint.length === 0) return [];
  const { at, size } = joint[0].parameters.covariance;
  const p = joint.length;
  const entry = (first: number, a: number, b: number) =>
    size > p ? values[first + a * p + b] : Number(a === b) * values[first + a];
  return at.map((first) =>
    joint.map((a) =>
      joint.map((b) => entry(first, a.place, b.place) * columns[a.j].scale * columns[b.j].scale + 0),
    ),
  );
}
