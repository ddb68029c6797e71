// What a report tells of a clustering, from its method's words and figures.
import type { Context } from '../../drawing/context.js';
import { kit } from '../../drawing/index.js';
import type { Missingness } from '../../impute/missingness.js';
import type { Method } from '../../methods/method.js';
import { presentationOf } from '../../methods/presentations.js';
import { outcomeFigures } from '../../outcome/figures.js';
import { outcomeFindings } from '../../outcome/findings.js';
import type { Related } from '../../outcome/relate.js';
import { outcomeSentences, outcomeTables } from '../../outcome/tables.js';
import { type Clustering, subjectCount } from '../../result/clustering.js';
import type { Noun } from '../../result/noun.js';
import type { TextTable } from '../../result/text-table.js';
import { counted, pEquals } from '../../runtime/words.js';
import { clusterShares, designLines, designSentences } from '../../summary/design.js';
import { structureLines, verdictOf } from '../../summary/headline.js';
import type { Setting } from '../../summary/presentation.js';
import { missingLine, sampledLines, unsureLine } from '../../summary/sentences.js';
import { LEAST_STABILITY } from '../../validate/cluster-stability.js';
import type { Account } from '../account.js';
import { descriptionTable } from '../description.js';
import { paragraph, readSettings, remedySentences } from './shared.js';

function checkSentences(
  { structure, stability }: Partial<Clustering>,
  setting: Setting,
  noun: Noun,
): string[] {
  return [
    structure && structure.p !== null
      ? `Whether there are groups at all was tested against ${structure.references} samples from a population without groups (${pEquals(structure.p)}).`
      : '',
    stability?.some((value) => value !== null)
      ? `Each ${noun.one}'s stability is its mean Jaccard similarity over ${setting('bootstraps')} bootstrap samples (Hennig 2007).`
      : '',
  ];
}

const UNTESTED = 'Whether there are groups at all was not tested.';

const hasRows = ({ rows }: TextTable) => rows.length > 0;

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
  const { noun } = context;
  const methods = [
    paragraph(
      words.data(result),
      leftOut > 0 &&
        `We left out ${counted(leftOut, 'further subject')}, who lacked data that the model needs.`,
      ...remedySentences(result, method.censoring),
      ...designSentences(result),
    ),
    paragraph(...words.procedure(result, setting)),
    paragraph(
      tried.length > 1
        ? `We compared ${tried[0]} to ${tried[tried.length - 1]} ${noun.many}.`
        : `The number of ${noun.many} was fixed at ${tried[0]}.`,
      ...checkSentences(result, setting, noun),
      ...sampledLines(result),
    ),
    paragraph(...outcomeSentences(result, setting('adjust'), context), software),
  ];
  const figures = presentation.figures(result, context, kit).flat();
  const map = figures.some(({ name }) => name === 'map')
    ? []
    : kit.subjectMap(result, method.suits === 'visits' ? { ...context, table: undefined } : context);
  return {
    title: words.title ?? 'Cluster analysis',
    headline: verdictOf(result),
    groups: sizes.map(
      (size, c) =>
        `${context.groups[c]}, ${counted(size, 'subject')} (${shares[c]}${result.weightedSizes ? ' weighted' : ''})${size > 0 && c < k ? `: ${traits[c]}` : ''}.${stabilitySentence(c)}`,
    ),
    findings: [
      paragraph(reason, ...structureLines(result), k > 1 && !result.structure && UNTESTED),
      ...outcomeFindings(result, context),
    ],
    exhibits: [
      {
        heading: `The ${noun.many}`,
        paragraphs: [
          paragraph(...designLines(result), missingness ? missingLine(missingness) : '', unsureLine(result)),
        ],
        tables: [descriptionTable(result, context)].filter(hasRows),
        figures: [...figures.slice(0, 1), ...map, ...figures.slice(1)],
      },
      {
        heading: 'The model',
        tables: words.tables(result, context).filter(hasRows),
        figures: [],
      },
      {
        heading: result.riskFactors && !result.regression ? 'Risk factors' : 'Outcomes',
        tables: outcomeTables(result, context),
        figures: outcomeFigures(result, context, kit),
      },
    ],
    methods,
  };
}
