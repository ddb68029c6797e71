// The search over numbers of classes: starts on a sample of a large data set, every fit carried to all subjects, and the
// chosen one run to convergence. A method says which mixtures to try at each k, and by which rule to choose.
import type { KRange } from '../cluster/k-range.js';
import type { Matrix } from '../data/matrix.js';
import { sumOf } from '../data/sum.js';
import { LacunaError } from '../runtime/errors.js';
import type { Job } from '../runtime/job.js';
import type { Task } from '../runtime/task.js';
import type { Mixture } from './block.js';
import { type Select, bestFit } from './criteria.js';
import type { Dataset } from './dataset.js';
import {
  type EmSettings,
  type Fit,
  type FitRequest,
  continued,
  fitMixture,
  freshStarts,
  isUsable,
  resuming,
  startingViews,
} from './fit.js';
import { stepOperations } from './layout.js';

/** A round of EM may still gain so much log-likelihood per subject, but no more than `inAll`, which matters for very many. */
export interface Precision {
  perSubject: number;
  inAll: number;
}

// Surplus classes creep upward for ever, by far less than a parameter costs, so only the chosen fit is run to the end.
export const PRECISION = {
  /** For telling starts apart. */
  starts: { perSubject: 1e-5, inAll: 0.1 },
  /** For telling mixtures apart, which differ by whole parameters. */
  mixtures: { perSubject: 1e-4, inAll: 1 },
  /** For carrying each of several mixtures at one k from a sample to all subjects. */
  unlisted: { perSubject: 1e-4, inAll: Infinity },
  /** For the table of fits: of a large data set, and of a robust search of a smaller one. */
  listedLarge: { perSubject: 1e-5, inAll: 0.5 },
  listedRobust: { perSubject: 1e-7, inAll: 0.25 },
  full: { perSubject: 0, inAll: 0 },
};

/** These settings, unless their own tolerance is looser. */
export function withPrecision(settings: EmSettings, precision: Precision, { weights }: Dataset): EmSettings {
  const tolerance = Math.min(precision.perSubject, precision.inAll / sumOf(weights));
  return { ...settings, tolerance: Math.max(settings.tolerance, tolerance) };
}

/** The mixtures that are tried at one k. */
export interface Candidates<Model extends Mixture> extends Omit<FitRequest, 'data' | 'mixture' | 'settings'> {
  mixtures: Model[];
  /** Of several: the positions of a few unlike ones. The starts race under these, and the others go on from their winners. */
  scouts?: number[];
  /** The number of fresh starts, if not that of the settings. */
  starts?: number;
}

type Race<Model extends Mixture> = Candidates<Model> & {
  data: Dataset;
  settings: EmSettings;
  views?: Matrix[];
};

const FINALISTS = 3;

function raceMixtures<Model extends Mixture>({
  mixtures,
  scouts = [],
  views,
  ...race
}: Race<Model>): Fit<Model>[] {
  const starts = [...(race.from ?? []), ...freshStarts({ ...race, mixture: mixtures[0] }, views)];
  const fitFrom = (mixture: Model, from: typeof starts, finalists?: number) =>
    fitMixture({ ...race, mixture, from, finalists, settings: { ...race.settings, starts: 0 } });
  if (mixtures.length === 1 || starts.length === 1)
    return mixtures.map((mixture) => fitFrom(mixture, starts, race.finalists));
  const scouting = scouts.length > 0 ? scouts : [0];
  const scouted = scouting.map((at) => fitFrom(mixtures[at], starts, FINALISTS));
  const winning = [starts[0], ...scouted.map(({ labels }) => labels)];
  return mixtures.map((mixture, at) => scouted[scouting.indexOf(at)] ?? fitFrom(mixture, winning, FINALISTS));
}

export const fitTask = { name: 'mixtures at one k', run: raceMixtures };

async function runRaces<Model extends Mixture>(job: Job, name: string, races: Race<Model>[]) {
  const operations = races.map(
    ({ data, mixtures, from = [], settings }) =>
      20 * (from.length + settings.starts) * stepOperations(data, mixtures[0]),
  );
  const task: Task<Race<Model>, Fit<Model>[]> = fitTask;
  // The last has the most classes. It goes first, so that the workers end together.
  const inputs = races.toReversed().map((race) => () => race);
  const fits = await job.run({ name, task, inputs, operations: sumOf(operations) });
  return fits.reverse().flat();
}

/** Runs fits side by side, as a stage of this `name`. */
export function fitAll<Model extends Mixture>(job: Job, name: string, requests: FitRequest<Model>[]) {
  const races = requests.map(({ mixture, ...request }) => ({ ...request, mixtures: [mixture] }));
  return runRaces(job, name, races);
}

export interface SearchPlan {
  data: Dataset;
  /** Of a large data set: the subjects in whom starting values are sought. */
  sample: Dataset | undefined;
  range: KRange;
  settings: EmSettings;
  select: Select;
  robust: boolean;
  /** The factors of the fits, if the candidates have coarser ones. */
  factors?: Mixture['factors'];
  /** What to tell the user if every fit collapses. */
  failure: string;
}

export class Search<Model extends Mixture> {
  /** The tolerance to which each fit has been run on all subjects. */
  private readonly tolerances = new Map<Fit<Model>, number>();

  constructor(
    private readonly job: Job,
    private readonly plan: SearchPlan,
  ) {}

  /** Fits to all subjects, in the order of the candidates. */
  async fit(candidates: Candidates<Model>[]): Promise<Fit<Model>[]> {
    const { data, sample, settings, factors } = this.plan;
    const startData = sample ?? data;
    const areSeveral = candidates.some(({ mixtures }) => mixtures.length > 1);
    const searching = withPrecision(settings, PRECISION[areSeveral ? 'mixtures' : 'starts'], startData);
    const views = startingViews(startData, candidates[0].mixtures[0]);
    const races = candidates.map(({ starts = settings.starts, ...each }) => ({
      ...each,
      data: startData,
      views,
      settings: { ...searching, starts },
    }));
    const raced = await runRaces(this.job, 'fitting', races);
    if (!sample && !factors) return raced;
    const fits = factors ? raced.map((fit) => ({ ...fit, mixture: { ...fit.mixture, factors } })) : raced;
    // More subjects may show that the tails are shorter.
    const precision = PRECISION[areSeveral ? 'unlisted' : 'listedLarge'];
    return this.resume('fitting all subjects', fits, precision, candidates[0].shortenTails);
  }

  /** Those of the `fits` that lie in the range of k. If none is usable, fewer classes are tried until one is. */
  async inRange(fits: Fit<Model>[], candidatesAt: (k: number) => Candidates<Model>): Promise<Fit<Model>[]> {
    const { range, failure } = this.plan;
    let tried = fits.filter(({ k }) => k >= range.min && k <= range.max);
    for (let k = range.min - 1; k >= 1 && !tried.some(isUsable); k--)
      tried = [...(await this.fit([candidatesAt(k)])), ...tried];
    if (!tried.some(isUsable)) throw new LacunaError('fit-failed', failure);
    return tried;
  }

  /**
   * Runs one fit per k on for the table of fits, and the one that `choose` then takes among the usable fits to
   * convergence. `leader` is listed at its k whatever its criteria.
   */
  async conclude(fits: Fit<Model>[], choose: (usable: Fit<Model>[]) => Fit<Model>, leader?: Fit<Model>) {
    const { sample, robust } = this.plan;
    let tried = fits;
    const converge = async (some: Fit<Model>[], precision: Precision) => {
      const ends = await this.resume('converging', some, precision);
      // A fit that collapses or loses a class only late is given as the search left it.
      const kept = ends.map((end, at) => (isUsable(end) || !isUsable(some[at]) ? end : some[at]));
      tried = tried.map((fit) => kept[some.indexOf(fit)] ?? fit);
      return kept;
    };
    const forSmall = robust ? PRECISION.listedRobust : PRECISION.full;
    await converge(this.onePerK(tried, leader), sample ? PRECISION.listedLarge : forSmall);
    const [fit] = await converge([choose(tried.filter(isUsable))], PRECISION.full);
    return { fit, listed: this.onePerK(tried, fit), tried };
  }

  /** At each k, the `chosen` fit or else the best. */
  private onePerK(fits: Fit<Model>[], chosen?: Fit<Model>): Fit<Model>[] {
    const { select, data } = this.plan;
    return [...new Set(fits.map(({ k }) => k))].map((k) => {
      const atK = fits.filter((fit) => fit.k === k);
      const pool = atK.some(isUsable) ? atK.filter(isUsable) : atK;
      return k === chosen?.k ? chosen : bestFit(pool, select, sumOf(data.weights));
    });
  }

  private async resume(name: string, fits: Fit<Model>[], precision: Precision, shortenTails?: boolean) {
    const { data } = this.plan;
    const settings = withPrecision(this.plan.settings, precision, data);
    const pending = fits.filter((fit) => (this.tolerances.get(fit) ?? Infinity) > settings.tolerance);
    const requests = pending.map((fit) => ({ ...resuming(data, fit, settings), shortenTails }));
    const ends = (await fitAll(this.job, name, requests)).map((end, at) => continued(pending[at], end));
    for (const end of ends) this.tolerances.set(end, settings.tolerance);
    return fits.map((fit) => ends[pending.indexOf(fit)] ?? fit);
  }
}
