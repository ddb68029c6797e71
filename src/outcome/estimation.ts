// A model fitted to each data set, corrected for classification error where it can be, and pooled.
import { LacunaError, type Warning } from '../runtime/errors.js';
import { counted } from '../runtime/words.js';
import { designDf } from '../statistics/design.js';
import { type Signs, type WaldTest, waldTest } from '../statistics/wald.js';
import { type Ratio, checkRows, poolContrast, ratioOf } from '../synthesize/pool-regression.js';
import type { PooledEstimate } from '../synthesize/rubins-rules.js';
import type { DataSet } from './data-sets.js';
import { type Grouping, bchWeights } from './grouping.js';
import { type Fit, type Regression, fitModel } from './models.js';

/** The one that the family has is the exponential of the `estimate`, and the others are null. */
export type Ratios = Record<'oddsRatio' | 'hazardRatio' | 'rateRatio', Ratio | null>;

export const NO_RATIOS: Ratios = { oddsRatio: null, hazardRatio: null, rateRatio: null };

export interface ClassTest extends WaldTest {
  /** The same with the labels taken as true. Null without a correction. */
  uncorrected: WaldTest | null;
}

export interface Estimation {
  /** With the labels taken as true. */
  plain: Fit[];
  corrected: Fit[] | undefined;
  /** The BCH weights of the corrected fits. */
  correction: Float64Array[] | undefined;
  designDf: number | undefined;
  pool: (fits: Fit[], signs: Signs) => PooledEstimate & Ratios;
  test: (contrasts: Signs[]) => ClassTest;
  note: string;
  warnings: Warning[];
}

export const CONFIDENCE = 0.95;
// A correction has failed if it makes the standard error of a log ratio so large, and so many times what it was.
const UNSTABLE = { error: 0.5, inflation: 3 };
const PULLED = 'The labels are taken as true. Classification error pulls the estimates toward ';

const notesOn = (toward: string) => ({
  bch: `The estimates are corrected for classification error by the three-step BCH method. The uncorrected ones are pulled toward ${toward}.`,
  certain: 'The labels are all but certain, so no correction is needed.',
  hopeless: `${PULLED}${toward}, and could not be corrected.`,
  declined: `${PULLED}${toward}.`,
  impossible: `${PULLED}${toward}, and this method has no probabilities by which to correct that.`,
});

const RATIOS = {
  linear: undefined,
  logistic: 'oddsRatio',
  multinomial: 'oddsRatio',
  membership: 'oddsRatio',
  poisson: 'rateRatio',
  cox: 'hazardRatio',
} as const;

/** With its article. */
export const ratioNoun = ({ family }: Regression): string =>
  ({ oddsRatio: 'an odds ratio', rateRatio: 'a rate ratio', hazardRatio: 'a hazard ratio' })[
    RATIOS[family] ?? 'oddsRatio'
  ];

/** The BCH weights, or the reason why there are none. */
function correctionFor(grouping: Grouping, correction: Regression['correction']) {
  if (!grouping.posterior) return 'impossible';
  return correction === 'none' ? 'declined' : bchWeights(grouping);
}

interface Aim {
  /** The subjects that count, and the coefficients. */
  rows: number;
  size: number;
  /** The contrasts that a correction must leave usable. */
  watched: Signs[];
  /** What is estimated, and where wrong labels pull that, in words. */
  what: string;
  toward: string;
}

export function estimate(
  grouping: Grouping,
  regression: Regression,
  sets: DataSet[],
  { rows, size, watched, what, toward }: Aim,
): Estimation {
  const { family } = regression;
  checkRows(size, rows);
  const df = regression.design && designDf(regression.design);
  if (df === 0)
    throw new LacunaError(
      'too-few-rows',
      'No stratum has two sampling units with subjects that can be used.',
    );
  const fitAll = (weights?: Float64Array[]) => {
    const fits = sets.flatMap((set) => fitModel(regression, set, weights) ?? []);
    return fits.length === sets.length ? fits : undefined;
  };
  const plain = fitAll();
  if (!plain) throw new LacunaError('fit-failed', 'The data do not fix its coefficients.');

  const residualDf = ['linear', 'logistic', 'poisson'].includes(family) ? rows - size : undefined;
  const ratio = RATIOS[family];
  const pool = (fits: Fit[], signs: Signs) => {
    const pooled = poolContrast(fits, signs, { completeDf: df ?? residualDf, confidence: CONFIDENCE });
    return { ...pooled, ...NO_RATIOS, ...(ratio && { [ratio]: ratioOf(pooled) }) };
  };
  const isLost = (fits: Fit[], signs: Signs) =>
    pool(fits, signs).standardError >
    Math.max(UNSTABLE.error, UNSTABLE.inflation * pool(plain, signs).standardError);
  const isUnstable = (fits: Fit[]) =>
    fits.some(({ separated }) => separated) ||
    (family !== 'linear' && watched.some((signs) => isLost(fits, signs)));

  const weights = correctionFor(grouping, regression.correction);
  const attempt = typeof weights === 'string' ? undefined : fitAll(weights);
  const corrected = attempt && !isUnstable(attempt) ? attempt : undefined;
  const whyNot = typeof weights === 'string' ? weights : 'hopeless';
  const status = corrected ? 'bch' : whyNot;
  const freedom = { residualDf, designDf: df };
  const message = `${what} could not be corrected for classification error: the classes overlap too much, or one has too few events. They are pulled toward ${toward}.`;
  const ofDesign =
    df === undefined ? '' : ` The standard errors are design-based, on ${counted(df, 'degree')} of freedom.`;
  return {
    plain,
    corrected,
    correction: corrected && typeof weights !== 'string' ? weights : undefined,
    designDf: df,
    pool,
    test: (contrasts) => ({
      ...waldTest(corrected ?? plain, contrasts, freedom),
      uncorrected: corrected ? waldTest(plain, contrasts, freedom) : null,
    }),
    note: notesOn(toward)[status] + ofDesign,
    warnings: status === 'hopeless' ? [{ code: 'not-corrected', message }] : [],
  };
}
