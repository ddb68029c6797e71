// A model that was read from JSON is checked in full before any kernel sees it.
import { LacunaError } from '../runtime/errors.js';
import { isRecord } from '../runtime/rules.js';
import { FORMAT } from '../runtime/version.js';
import { show } from '../runtime/words.js';
import { isSchedule } from '../longitudinal/schedule/schedule.js';
import type { Method } from '../methods/method.js';
import { type Model, methodNamed } from '../methods/index.js';
import type { CheckFields } from '../saved-model/shapes.js';
import * as is from '../saved-model/shapes.js';
import { checkShortForm } from './short-form/check.js';
import type { ShortFormModel } from './short-form/model.js';

const steps = (fields: Record<string, is.Test>) => is.list(is.shaped({ column: is.text, ...fields }), 0);
const isPreparation = is.shaped({
  censored: is.list(is.text, 0),
  missingCodes: steps({ codes: is.list(is.finite, 0) }),
  skips: steps({ gate: is.text, levels: is.list(is.cell), value: is.cell }),
  fences: steps({
    min: is.finite,
    max: is.finite,
    removed: (values) => values === undefined || is.list(is.finite)(values),
  }),
  transforms: steps(is.transform),
});

/** Takes a method's model or a short form, or a result that holds one. A short form has no `method`. */
export function readAnyModel(
  saved: unknown,
): { method: Method; model: Model } | { method: undefined; model: ShortFormModel } {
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
  const check: CheckFields = (fields) => {
    const faulty = Object.keys(fields).find((name) => !fields[name](found[name]));
    if (faulty === undefined) return;
    const fault =
      found[faulty] === undefined ? 'is missing' : `has the wrong shape or values (${show(found[faulty])})`;
    throw new LacunaError(
      'invalid-model',
      `The model is damaged: its field ${show(faulty)} ${fault}. Use an intact copy, or fit it again.`,
    );
  };
  const preparation = (value: unknown) => value === undefined || isPreparation(value);
  if (found.method === 'shortForm') {
    const model = found as object as ShortFormModel;
    checkShortForm(model, check);
    check({ preparation, schedule: (value) => value === undefined });
    return { method: undefined, model };
  }
  check({ method: (name) => methodNamed(name) !== undefined });
  const [method, model] = [methodNamed(found.method) as Method, found as object as Model];
  method.checkModel(model, check);
  check({ preparation });
  check({ schedule: (value) => value === undefined || isSchedule(value) });
  return { method, model };
}

/** The same for the work that needs the full model. */
export function readModel(saved: unknown): { method: Method; model: Model } {
  const read = readAnyModel(saved);
  if (read.method) return read;
  throw new LacunaError(
    'invalid-model',
    'This is a short form. Give the result of the fit that it was made from.',
  );
}
