// A joint model's likelihood and risks from the figures that it reports, for a cohort of bench/accuracy/joint-cohorts.js.
import { jointDensities } from './plain-growth.js';
import { sum, times } from './plain.js';

/** By class and cause: the shape, the scale, and the log hazard ratio of `exposed`. */
export function weibulls({ k, joint, regression, survival }) {
  const regressions = [regression, ...survival.competingRegressions];
  return times(k, (c) =>
    joint.causes.map(({ shape, scale }, j) => ({
      shape: shape.estimates[c],
      scale: scale.estimates[c],
      effect: regressions[j].terms.find(({ term }) => term === 'exposed')?.estimate ?? 0,
    })),
  );
}

const cumulative = ({ shape, scale, effect }, t, x) => (t / scale) ** shape * Math.exp(effect * x);
export const hazard = (cause, t, x) => (cause.shape / t) * cumulative(cause, t, x);
const free = (causes, t, x) => Math.exp(-sum(causes.map((cause) => cumulative(cause, t, x))));

/** Of a cause in one class, for a subject who is free of events at `from`, by Simpson's rule. */
export function incidence(causes, j, from, to, x) {
  const heights = times(401, (at) => {
    const t = from + ((to - from) * at) / 400;
    return (at % 400 === 0 ? 1 : 2 + 2 * (at % 2)) * hazard(causes[j], t, x) * free(causes, t, x);
  });
  return (sum(heights) * (to - from)) / 1200 / free(causes, from, x);
}

/** Per subject and class, the density of the visits. */
export function visitDensities(rows, result) {
  const shares = result.parameters[0].estimates;
  return jointDensities(rows, result).map((byClass) => byClass.map((each, c) => each / shares[c]));
}

/** `subjects` has a row each. `sharesOf` gives a subject's shares at time 0. */
export function jointLogLikelihood(subjects, densities, classes, sharesOf) {
  return sum(
    subjects.map((subject, at) => {
      const { entry, exit, status, exposed } = subject;
      const shares = sharesOf(subject);
      const seen = classes.map((causes, c) => {
        const ofEvent = status > 0 ? hazard(causes[status - 1], exit, exposed) : 1;
        return shares[c] * densities[at][c] * ofEvent * free(causes, exit, exposed);
      });
      return Math.log(sum(seen) / sum(classes.map((causes, c) => shares[c] * free(causes, entry, exposed))));
    }),
  );
}

/** By cause, from one subject's visits. */
export function plainRisks(visits, result, landmark, horizon) {
  const [{ id, exposed }] = visits;
  const classes = weibulls(result);
  const [densities] = jointDensities(visits, { ...result, ids: [id] });
  const odds = classes.map((causes, c) => densities[c] * free(causes, landmark, exposed));
  return classes[0].map(
    (_, j) =>
      sum(classes.map((causes, c) => odds[c] * incidence(causes, j, landmark, landmark + horizon, exposed))) /
      sum(odds),
  );
}
