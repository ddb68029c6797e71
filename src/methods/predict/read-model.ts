// A model that was read from JSON is checked in full before any kernel sees it.
import { MOST_CLUSTERS } from '../../cluster/centers.js';
import { LOSSES } from '../../cluster/trajectories/losses.js';
import { featureNames } from '../../data/encoding.js';
import { LacunaError } from '../../runtime/errors.js';
import { withScope } from '../../runtime/memory.js';
import { isRecord } from '../../runtime/options.js';
import { show } from '../../runtime/words.js';
import { METHODS } from '../clustering.js';
import type { IncompleteFuzzyModel } from '../incomplete-fuzzy/incomplete-fuzzy.js';
import { NORMS, STRATEGIES } from '../incomplete-fuzzy/options.js';
import type { MiFuzzyModel } from '../mi-fuzzy/mi-fuzzy.js';
import type { MiKMeansModel } from '../mi-kmeans/mi-kmeans.js';
import type { TrajectoriesModel } from '../trajectories/cluster-trajectories.js';
import type { ZeroInflatedModel } from '../zero-inflated/model.js';
import {
  type Test,
  among,
  cell,
  chance,
  distinct,
  exactly,
  finite,
  flag,
  list,
  nullOr,
  positive,
  shaped,
  text,
  within,
} from './shapes.js';

export type Model =
  MiFuzzyModel | MiKMeansModel | IncompleteFuzzyModel | TrajectoriesModel | ZeroInflatedModel;

const FORMAT = 1;

const fuzziness = within(1 + Number.EPSILON, 100);
const scaling = (d: number) => shaped({ center: exactly(d, finite), scale: exactly(d, positive) });
const square = (d: number) => exactly(d, exactly(d, finite));

const definite =
  (d: number): Test =>
  (value) =>
    square(d)(value) &&
    withScope(
      (scope) => scope.kernels.cholesky(scope.floatsFrom((value as number[][]).flat()).pointer, d, d) > 0,
    );

/** Checks fields in turn, so that a later test may rely on an earlier field. */
type Check = (fields: Record<string, Test>) => void;

function checkCenters(model: MiFuzzyModel | MiKMeansModel, check: Check): void {
  check({ variables: distinct(list(text)) });
  check({ levels: exactly(model.variables.length, nullOr(distinct(list(cell, 2)))) });
  const d = model.variables.flatMap((name, j) =>
    featureNames({ name, levels: model.levels[j] ?? undefined }),
  ).length;
  check({ scaling: scaling(d), centers: list(exactly(d, finite), 1, MOST_CLUSTERS), covariance: square(d) });
  check(model.method === 'miFuzzy' ? { fuzziness } : { distance: among(['euclidean', 'manhattan']) });
}

function checkIncomplete(model: IncompleteFuzzyModel, check: Check): void {
  check({
    variables: distinct(list(text)),
    strategy: among(STRATEGIES),
    norm: among(NORMS),
    fuzziness,
  });
  const d = model.variables.length;
  const moments = shaped({ mean: exactly(d, finite), covariance: definite(d) });
  check({
    weights: exactly(d, chance),
    scaling: scaling(d),
    centers: list(exactly(d, finite), 1, MOST_CLUSTERS),
  });
  const needsMoments =
    model.norm === 'mahalanobis' || ['em', 'regression', 'hot-deck'].includes(model.strategy);
  check({
    spreads: exactly(model.centers.length, exactly(d, positive)),
    moments: needsMoments ? moments : nullOr(moments),
  });
  check({ classifier: nullOr(shaped({ column: text, classes: list(cell) })) });
  check({
    classifier: nullOr(
      shaped({
        shares: exactly(model.centers.length, exactly(model.classifier?.classes.length ?? 0, chance)),
      }),
    ),
  });
}

function checkTrajectories(model: TrajectoriesModel, check: Check): void {
  const ascending: Test = (value) =>
    list(finite, 2)(value) && (value as number[]).every((knot, at, all) => at === 0 || knot > all[at - 1]);
  check({
    time: text,
    response: text,
    dates: flag,
    centerSubjects: flag,
    sinceFirstVisit: flag,
    knots: ascending,
  });
  check({
    mode: among(['k-means', 'mixture']),
    loss: among(model.mode === 'mixture' ? ['mean-squared'] : LOSSES),
  });
  check({
    clusters: list(
      shaped({
        values: exactly(model.knots.length, finite),
        share: model.mode === 'mixture' ? within(1e-300, 1) : chance,
        variance: positive,
      }),
      1,
      MOST_CLUSTERS,
    ),
  });
}

function checkZeroInflated(model: ZeroInflatedModel, check: Check): void {
  const whole =
    (least: number, most: number): Test =>
    (value) =>
      Number.isInteger(value) && within(least, most)(value);
  check({
    family: among(['lognormal', 'poisson']),
    zeros: among(['patterns', 'independent']),
    k: whole(1, MOST_CLUSTERS),
  });
  check({ variables: distinct(list(text, 1, model.zeros === 'patterns' ? 3 : 100)) });
  const p = model.variables.length;
  const poisson = model.family === 'poisson';
  const location = !poisson
    ? exactly(p, finite)
    : model.zeros === 'patterns'
      ? exactly(6, within(0, 1e10))
      : exactly(p, within(1e-300, 1e10));
  const component = shaped({
    cluster: whole(-1, model.k - 1),
    weight: within(1e-300, 1),
    zeros: exactly(p, chance),
    location,
  });
  check({
    minima: exactly(p, finite),
    components: list(component),
    covariances: exactly(poisson ? 0 : model.k, definite(p)),
  });
}

/** Takes a model, or a result that holds one. */
export function readModel(saved: unknown): Model {
  const found = isRecord(saved) && isRecord(saved.model) ? saved.model : saved;
  if (!isRecord(found) || !Number.isInteger(found.format) || Number(found.format) < 1) {
    throw new LacunaError(
      'invalid-model',
      `This is no Lacuna model or result, but ${show(found)}${isRecord(found) ? ' without a format' : ''}.`,
    );
  }
  if (Number(found.format) > FORMAT) {
    throw new LacunaError(
      'later-format',
      `The model has format ${show(found.format)}, and this version of Lacuna reads up to ${FORMAT}. Upgrade Lacuna.`,
    );
  }
  const check: Check = (fields) => {
    const faulty = Object.keys(fields).find((name) => !fields[name](found[name]));
    if (faulty === undefined) return;
    const fault =
      found[faulty] === undefined ? 'is missing' : `has the wrong shape or values (${show(found[faulty])})`;
    throw new LacunaError(
      'invalid-model',
      `The model is damaged: its field ${show(faulty)} ${fault}. Use an intact copy, or fit it again.`,
    );
  };
  check({ method: among(METHODS) });
  const model = found as unknown as Model;
  if (model.method === 'incompleteFuzzy') checkIncomplete(model, check);
  else if (model.method === 'clusterTrajectories') checkTrajectories(model, check);
  else if (model.method === 'zeroInflated') checkZeroInflated(model, check);
  else checkCenters(model, check);
  return model;
}
