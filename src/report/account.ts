// What a report tells of a result: from its method's words and figures, or those of `impute`.
import type { Context } from '../drawing/context.js';
import type { Figure } from '../drawing/figure.js';
import { kit } from '../drawing/index.js';
import type { ImputeResult } from '../impute/impute.js';
import type { Missingness } from '../impute/missingness.js';
import type { Method } from '../methods/method.js';
import type { TextTable } from '../result/text-table.js';
import type { Setting } from '../summary/presentation.js';
import type { MethodResult } from '../methods/index.js';
import { outcomeFigures } from '../outcome/figures.js';
import type { Related } from '../outcome/relate.js';
import { outcomeSentences, outcomeTables } from '../outcome/tables.js';
import { presentationOf } from '../methods/presentations.js';
import { clusterShares, designLines, designSentences } from '../summary/design.js';
import { imputationSentence, tableSentence } from '../summary/procedure.js';
import { imputationsLine, missingLine, sampledLines, unsureLine } from '../summary/sentences.js';
import { structureLines, verdictOf } from '../summary/headline.js';
import type { Preparation } from '../prepare/preparation.js';
import { type Censoring, preparationSentences } from '../prepare/sentences.js';
import { type Clustering, subjectCount } from '../result/clustering.js';
import { counted, pEquals } from '../runtime/words.js';
import { LEAST_STABILITY } from '../validate/cluster-stability.js';
import { descriptionTable } from './description.js';

export type Reportable = MethodResult | ImputeResult;

export interface Account {
  title: string;
  headline: string;
  /** A sentence per group. */
  groups: string[];
  paragraphs: string[];
  figures: Figure[];
  /** The tables of the method, the columns by cluster, and the tables on outcomes. */
  tables: TextTable[];
  description: TextTable | undefined;
  outcomes: TextTable[];
  /** For the methods section of a paper. */
  methods: string;
  citation: string;
}

// Only that release stored no version in its results.
const FIRST_VERSION = '0.1.0';

function readSettings(result: Clustering | ImputeResult) {
  const settings = new Map<string, unknown>(Object.entries(result.settings));
  const setting: Setting = (name) => String(settings.get(name));
  const { version = FIRST_VERSION } = result as { version?: string };
  return {
    setting,
    software: `The analysis used ${result.method} of Lacuna ${version} with seed ${setting('seed')}.`,
  };
}

// A result saved by 0.1.0 has none of the fields that these two read.
function remedySentences({ preparation }: { preparation?: Preparation }, censoring: Censoring): string[] {
  return preparation ? preparationSentences(preparation, censoring) : [];
}

function checkSentences({ structure, stability }: Partial<Clustering>, setting: Setting): string[] {
  return [
    structure && structure.p !== null
      ? `Whether there are groups at all was tested against ${structure.references} samples from a population without groups (${pEquals(structure.p)}).`
      : '',
    stability?.some((value) => value !== null)
      ? `Each cluster's stability is its mean Jaccard similarity over ${setting('bootstraps')} bootstrap samples (Hennig 2007).`
      : '',
  ];
}

export function clusteringAccount(
  method: Method,
  result: Clustering & Partial<Related> & { missingness?: Missingness },
  context: Context,
): Account {
  const presentation = presentationOf(method);
  const { words } = presentation;
  const { sizes, k, reason, missingness } = result;
  const leftOut = subjectCount(result, (at) => result.labels[at] < 0);
  const { setting, software } = readSettings(result);
  const traits = words.traits(result, context);
  const stabilitySentence = (c: number) => {
    const value = (result as Partial<Clustering>).stability?.[c] ?? null;
    return value === null
      ? ''
      : ` Stability ${value.toFixed(2)}${value < LEAST_STABILITY ? ': unstable' : ''}.`;
  };
  const shares = clusterShares(result);
  const tried = result.selection.map((row) => row.k);
  const methods = [
    words.data(result),
    leftOut > 0 && `We left out ${counted(leftOut, 'subject')} without usable data.`,
    ...remedySentences(result, method.censoring),
    ...words.procedure(result, setting),
    ...designSentences(result),
    tried.length > 1
      ? `We compared ${tried[0]} to ${tried[tried.length - 1]} clusters. ${reason}`
      : `The number of clusters was fixed at ${tried[0]}.`,
    ...checkSentences(result, setting),
    ...sampledLines(result),
    ...outcomeSentences(result, setting('adjust')),
    software,
  ];
  const figures = presentation.figures(result, context, kit).flat();
  const map = figures.some(({ name }) => name === 'map')
    ? []
    : kit.subjectMap(result, method.suits === 'visits' ? undefined : context.table, context);
  return {
    title: 'Cluster analysis',
    headline: verdictOf(result),
    groups: sizes.map(
      (size, c) =>
        `${context.groups[c]}, ${counted(size, 'subject')} (${shares[c]}${result.weightedSizes ? ' weighted' : ''})${size > 0 && c < k ? `: ${traits[c]}` : ''}.${stabilitySentence(c)}`,
    ),
    paragraphs: [
      reason,
      ...structureLines(result),
      ...designLines(result),
      ...sampledLines(result),
      unsureLine(result) + (missingness ? ` ${missingLine(missingness)}` : ''),
    ],
    figures: [...figures.slice(0, 1), ...map, ...figures.slice(1), ...outcomeFigures(result, context, kit)],
    tables: words.tables(result, context.groups, context.reference).filter(({ rows }) => rows.length > 0),
    description: descriptionTable(result, context),
    outcomes: outcomeTables(result, { names: context.groups, reference: context.reference }),
    methods: methods.filter(Boolean).join(' '),
    citation: words.citation,
  };
}

export function imputationAccount(result: ImputeResult, context: Context): Account {
  const { missingness, tables, mixtureModel } = result;
  const { setting, software } = readSettings(result);
  const imputer = missingness.missingCells > 0 ? result.imputer : 'none';
  const how = imputationSentence(
    { imputer, imputations: tables.length, components: mixtureModel?.components },
    setting,
  );
  return {
    title: 'Multiple imputation',
    headline: imputationsLine('Drew', tables.length, result.imputer),
    groups: [],
    paragraphs: [missingLine(missingness)],
    figures: [...kit.missingPattern(missingness), ...kit.imputationFigures(result, context)],
    tables: [],
    description: undefined,
    outcomes: [],
    methods: [
      tableSentence(result),
      ...remedySentences(result, 'drawn'),
      how.replace(/\.$/, ' [1].'),
      software,
    ].join(' '),
    citation: 'Rubin DB. Multiple Imputation for Nonresponse in Surveys. New York: Wiley; 1987.',
  };
}
