import { keepRows } from '../../data/variable.js';
import { LacunaError } from '../../runtime/errors.js';
import type { Job } from '../../runtime/job.js';
import { counted } from '../../runtime/words.js';
import { adjustedRandIndex } from '../../validate/agreement.js';
import { Completed } from '../../imputed-clustering/completed.js';
import { type Study, perSubject } from '../../imputed-clustering/study.js';
import { type Plan, analyze } from './analysis.js';
import type { CritCFEvidence } from './decisions.js';

/** The same analysis on the rows without gaps. */
export interface CompleteCases {
  rows: number;
  /** Null if there are too few such rows. */
  fit: {
    k: number;
    variables: string[];
    selection: CritCFEvidence[];
    /** Its own numbering; −1 for a row with gaps. */
    labels: number[];
    /** With the labels from the imputations, on these rows. */
    adjustedRand: number;
  } | null;
  message: string;
}

const ROWS_PER_CLUSTER = 5;

export async function analyzeCompleteCases(
  job: Job,
  study: Study,
  standardize: boolean,
  plan: Plan,
  labels: Int32Array,
): Promise<CompleteCases> {
  const rows = [...labels.keys()].filter((row) =>
    study.variables.every(({ values }) => !Number.isNaN(values[row])),
  );
  const tooFew = {
    rows: rows.length,
    fit: null,
    message: `With ${counted(rows.length, 'complete row')}, a complete-case analysis is not possible.`,
  };
  if (rows.length < ROWS_PER_CLUSTER * Math.max(...plan.ks)) return tooFew;
  const variables = study.variables.map((variable) => keepRows(variable, rows));
  const data = new Completed({ variables, fills: [variables.map(() => new Float64Array())] }, standardize);
  try {
    const { decision, consensus } = await analyze(job, data, plan, ' complete cases');
    const completeLabels = new Int32Array(labels.length).fill(-1);
    rows.forEach((row, at) => (completeLabels[row] = consensus.labels[at]));
    const { k, selection } = decision;
    const adjustedRand = adjustedRandIndex(
      consensus.labels,
      rows.map((row) => labels[row]),
    );
    return {
      rows: rows.length,
      fit: {
        k,
        variables: decision.variables.map((j) => variables[j].name),
        selection,
        labels: perSubject(study, completeLabels, -1),
        adjustedRand,
      },
      message:
        `The ${counted(rows.length, 'complete row')} alone give k = ${k} on ${counted(decision.variables.length, 'variable')}, ` +
        `which agrees with the result at adjusted Rand ${adjustedRand.toFixed(2)}.`,
    };
  } catch (error) {
    if (error instanceof LacunaError && error.code === 'too-few-rows') return tooFew;
    throw error;
  }
}
