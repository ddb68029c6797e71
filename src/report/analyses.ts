// The results that have a report but are no clustering.
import type { Context } from '../drawing/context.js';
import type { ImputeResult } from '../impute/impute.js';
import type { MethodResult } from '../methods/index.js';
import type { ShortFormResult } from '../short-form/result.js';
import type { Replication } from '../replicate/result.js';
import type { Account } from './account.js';
import { imputationAccount } from './accounts/imputation.js';
import { replicationAccount } from './accounts/replication.js';
import { shortFormAccount } from './accounts/short-form.js';

type Analysis = ImputeResult | Replication | ShortFormResult;

export type Reportable = MethodResult | Analysis;

type Accountant<Result> = (result: Result, context: Context) => Account;

const ACCOUNTS: { [Result in Analysis as Result['method']]: Accountant<Result> } = {
  impute: imputationAccount,
  replicate: replicationAccount,
  shortForm: shortFormAccount,
};

/** By a result's `method`. */
export function accountantOf(name: unknown): Accountant<Reportable> | undefined {
  return new Map<unknown, unknown>(Object.entries(ACCOUNTS)).get(name) as Accountant<Reportable> | undefined;
}
