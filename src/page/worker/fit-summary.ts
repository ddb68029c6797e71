// What the page needs of a clustering, to list it and to compare it with others.
import { presentationOf } from '../../methods/presentations.js';
import { type Clustering, clusterNames } from '../../result/clustering.js';
import { plainNaming } from '../../result/naming.js';
import { countOf, nounOf } from '../../result/noun.js';
import { plainHead } from '../../result/text-table.js';
import { clusterShares } from '../../summary/design.js';
import type { Fingerprint, FitSummary, FitsTable } from '../messages.js';

/** Figures of the table of fits that depend on the solution at that k alone. */
const FINGERPRINTS = {
  logLikelihood: 'log-likelihood',
  bic: 'BIC',
  xieBeni: 'Xie-Beni index',
  critCF: 'CritCF',
};

/** The settings that change which observations a likelihood is of, or the scale that it is on. */
const OBSERVATION_SETTINGS = [
  ...['id', 'time', 'times', 'response', 'dateOrder', 'sinceFirstVisit', 'centerSubjects', 'categorical'],
  ...['samplingWeights', 'frequencyWeights', 'strata', 'psu', 'kinds', 'family', 'limits', 'minimum'],
  ...['membership', 'covariates', 'slopeCovariates', 'classCovariates', 'joint', 'mode', 'loss'],
];
const EVENT_SETTINGS = ['survival', 'event', 'events', 'censoring', 'entry', 'landmark', 'adjust'];

function fingerprintOf(row: Clustering['selection'][0]): Fingerprint | null {
  const [first = null] = Object.entries(FINGERPRINTS).flatMap(([field, name]) => {
    const value = row[field];
    return typeof value === 'number' ? { name, value } : [];
  });
  return first;
}

function fitsOf(result: Clustering): FitsTable {
  const { words } = presentationOf({ name: result.method });
  const table = words
    .tables(result, plainNaming(clusterNames(result), nounOf(result)))
    .find(({ name }) => name === 'fits');
  const head = table ? plainHead(table) : ['k'];
  const footnotes = (table?.footnotes ?? [])
    .filter(({ at }) => at.length > 0)
    .map(({ text, at }) => `${at.map(([, column]) => head[column]).join(', ')}: ${text}`);
  return {
    title: table?.title ?? 'Fits',
    notes: [table?.note ?? [], footnotes].flat(),
    head,
    rows: result.selection.map((row) => ({
      k: row.k,
      cells: table?.rows.find(([first]) => parseInt(first) === row.k) ?? [String(row.k)],
      fingerprint: fingerprintOf(row),
    })),
  };
}

function observationsOf(result: Clustering & { families?: unknown }): string {
  const { method, variables, preparation, excluded, families } = result;
  const settings = result.settings as Record<string, unknown>;
  const names = [...OBSERVATION_SETTINGS, ...(settings.joint ? EVENT_SETTINGS : [])];
  const values = names.map((name) => settings[name]);
  return JSON.stringify([method, variables, preparation, excluded.length, families, values]);
}

export function fitSummary(result: Clustering): FitSummary {
  const { k, variables, ids, labels, selection } = result;
  const chosen = selection.find((row) => row.k === k);
  return {
    k,
    found: countOf(k, nounOf(result)),
    variables,
    shares: clusterShares(result),
    logLikelihood: chosen?.logLikelihood ?? null,
    bic: chosen?.bic ?? null,
    entropy: chosen?.entropy ?? null,
    observations: observationsOf(result),
    ids,
    labels,
    fits: fitsOf(result),
  };
}
