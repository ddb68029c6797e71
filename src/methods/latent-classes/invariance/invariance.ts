// Whether the classes are the same in each group (Clogg and Goodman 1984).
import { sumOf } from '../../../data/sum.js';
import { DECISIVE, informationCriteria } from '../../../mixture/criteria.js';
import type { EmSettings } from '../../../mixture/fit.js';
import { estimateQuantity } from '../../../mixture/intervals.js';
import type { Warning } from '../../../runtime/errors.js';
import type { Job } from '../../../runtime/job.js';
import { counted, listed, show, showAll } from '../../../runtime/words.js';
import type { ClassFit } from '../choice.js';
import { logJacobian } from '../columns.js';
import { classQuantities } from '../quantities.js';
import type { PreparedTable } from '../sample.js';
import { type Test, correctedTest, scoreEffects, simpleTest } from './design-effects.js';
import type { Groups } from './groups.js';
import { testColumns } from './items.js';
import { type Models, fitModels, groupedData } from './models.js';
import type { Invariance, InvarianceGroup, InvarianceModel } from './result.js';
import { verdictSentence } from './verdict.js';

const LEVEL = 0.05;
// With fewer subjects for each parameter of a group's own classes, the test of the classes rejects too often.
const FEW_PER_PARAMETER = 10;

// A class with fewer subjects in a group has no profile of its own there, and the tests of the classes lose their level.
const FEW_IN_CLASS = 10;

function withHolm(tests: (Test | null)[]): (Test | null)[] {
  const sorted = tests.filter((test) => test !== null).sort((a, b) => a.pValue - b.pValue);
  const corrected = new Map<Test | null, Test>();
  let pValue = 0;
  sorted.forEach((test, rank) => {
    pValue = Math.max(pValue, Math.min(1, (sorted.length - rank) * test.pValue));
    corrected.set(test, { ...test, pValue });
  });
  return tests.map((test) => corrected.get(test) ?? null);
}

const rejects = (test: Test | null) => test !== null && test.pValue < LEVEL;

function verdictOf({ shares, classes }: Invariance['tests'], k: number): Invariance['verdict'] {
  if (rejects(classes)) return 'classes-differ';
  if (rejects(shares)) return 'shares-differ';
  return !classes || (k > 1 && !shares) ? 'untested' : 'same';
}

/** The classes that are all but absent from a group, in words. */
function absentClasses({ names, sizes }: Groups, models: Models | undefined): string[] {
  return (models?.groupShares ?? []).flatMap((shares, g) =>
    shares.flatMap((share, c) => (share * sizes[g] < FEW_IN_CLASS ? `class ${c} in ${show(names[g])}` : [])),
  );
}

/** What makes the comparison doubtful, or prevents it. */
function doubts(
  { column, groups, tests, verdict }: Omit<Invariance, 'conclusion'>,
  models: Models | undefined,
  absent: string[],
  parameterCount: number,
): string[] {
  const namesOf = (some: InvarianceGroup[]) =>
    `${showAll(some.map(({ group }) => group))} of ${show(column)}`;
  const unfitted = groups.filter(({ parameters }) => parameters === null);
  const small = groups.filter(({ subjects }) => subjects < FEW_PER_PARAMETER * parameterCount);
  const remedy = 'Merge groups, or use fewer classes or columns.';
  const size = counted(parameterCount, 'parameter');
  if (unfitted.length > 0)
    return [
      `In ${namesOf(unfitted)} the subjects are too few or too alike for classes of their own, which have ${size}. ${remedy}`,
    ];
  if (absent.length > 0)
    return [
      `By ${show(column)} there are fewer than ${FEW_IN_CLASS} subjects of ${listed(absent, 5)}, so the profiles cannot be compared column by column. Merge groups, or use fewer classes.`,
    ];
  if (verdict === 'untested' || !tests.classes)
    return [
      `The groups of ${show(column)} have too many parameters for a test that allows for the weights or the design, or their scores do not vary. ${remedy}`,
    ];
  const fits = models ? [models.equal, models.shares, ...models.free] : [];
  return [
    ...(small.length > 0
      ? [
          `In ${namesOf(small)} there are fewer than ${FEW_PER_PARAMETER} subjects for each of the ${size}, so the p-values that compare the classes are rough. ${remedy}`,
        ]
      : []),
    ...(fits.some((fit) => fit && !fit.converged)
      ? [`A fit that compares the groups of ${show(column)} did not converge. Raise \`maxIterations\`.`]
      : []),
  ];
}

/** `fit` is the result's, with its classes in their final order. */
export async function testInvariance(
  job: Job,
  sample: PreparedTable & { groups?: Groups },
  fit: ClassFit,
  settings: EmSettings,
): Promise<{ invariance: Invariance | null; warnings: Warning[] }> {
  const { groups, columns } = sample;
  if (!groups) return { invariance: null, warnings: [] };
  const { k, parameterCount } = fit;
  const kish = sample.weighting.designEffect;
  const grouped = groupedData(sample, groups);
  const { data, parts, sampling } = grouped;
  const complex = sampling && { ...grouped, sampling, df: groups.df };
  const fitted = await fitModels(
    job,
    grouped,
    fit,
    settings,
    groups.sizes.map((size) => size > parameterCount),
  );
  const free = fitted?.free.every((each) => each !== undefined) ? fitted.free : undefined;

  const nested = [
    { model: 'equal', parameterCount, found: fitted?.equal.logLikelihood },
    {
      model: 'shares',
      parameterCount: parameterCount + (parts.length - 1) * (k - 1),
      found: fitted?.shares.logLikelihood,
    },
    {
      model: 'free',
      parameterCount: parameterCount * parts.length,
      found: free && sumOf(free.map((each) => each.logLikelihood)),
    },
  ] as const;
  const jacobian = logJacobian(columns, sample.variables, data);
  const models = nested.map(({ found, ...model }): InvarianceModel => {
    if (found === undefined) return { ...model, logLikelihood: null, bic: null, aic: null };
    const logLikelihood = found + jacobian;
    const { bic, aic } = informationCriteria({ ...fit, ...model, logLikelihood }, sumOf(data.weights));
    return { ...model, logLikelihood: logLikelihood * kish, bic, aic };
  });

  const compare = (at: number, freed: 'shares' | 'classes', nullFit: ClassFit | undefined) => {
    const [smaller, larger] = nested.slice(at);
    const df = larger.parameterCount - smaller.parameterCount;
    if (!nullFit || larger.found === undefined || df === 0) return null;
    // Weak priors can leave the larger model a little behind.
    const statistic = Math.max(0, 2 * (larger.found - nullFit.logLikelihood));
    return complex
      ? correctedTest(statistic, df, scoreEffects(complex, nullFit, freed), kish)
      : simpleTest(statistic, df);
  };
  const absent = absentClasses(groups, fitted);
  const [equalBic, sharesBic, freeBic] = models.map(({ bic }) => bic ?? -Infinity);
  const canCompare = absent.length === 0 || freeBic > Math.max(equalBic, sharesBic) + DECISIVE;
  const tests = {
    shares: compare(0, 'shares', fitted?.equal),
    classes: canCompare ? compare(1, 'classes', fitted?.shares) : null,
  };
  const byColumn = withHolm(
    free && absent.length === 0
      ? await testColumns(job, sample, { ...grouped, complex }, { pooled: fit, free, settings })
      : [],
  );

  const quantities = classQuantities(sample, fit.mixture);
  const profileOf = ({ estimates: { values } }: ClassFit) =>
    quantities.map(({ quantity, ...name }) => ({
      ...name,
      estimates: estimateQuantity(quantity, k, values, undefined).estimates,
    }));
  const found = {
    column: groups.column,
    groups: groups.names.map((group, g) => {
      const own = fitted?.free[g];
      return {
        group,
        subjects: groups.sizes[g],
        shares: fitted?.groupShares[g] ?? null,
        parameters: own ? profileOf(own) : null,
      };
    }),
    missing: groups.missing,
    models,
    tests,
    items: columns.map(({ name }, j) => {
      const test = byColumn.at(j) ?? null;
      return { column: name, test, differs: rejects(tests.classes) && rejects(test) };
    }),
    verdict: verdictOf(tests, k),
  };
  const conclusion = verdictSentence(found, k);
  const advice =
    'Compare their profiles in `invariance.groups` before you read a class as one thing in all groups.';
  return {
    invariance: { ...found, conclusion },
    warnings: [
      ...groups.warnings,
      ...(found.verdict === 'classes-differ'
        ? [{ code: 'not-invariant' as const, message: `${conclusion} ${advice}` }]
        : []),
      ...doubts(found, fitted, absent, parameterCount).map((message) => ({
        code: 'invariance-in-doubt' as const,
        message,
      })),
    ],
  };
}
