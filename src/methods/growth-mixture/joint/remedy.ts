// Where relating an event to the classes afterwards goes wrong, the joint model is the remedy.
import type { Related } from '../../../outcome/relate.js';
import type { Warning } from '../../../runtime/errors.js';

const REMEDIES: Record<string, string | undefined> = {
  'follow-up-overlap':
    'Or set `joint`, which models the visits and the event together, and needs no landmark.',
  'not-corrected':
    'For the event, set `joint`: it models the visits and the event together, and needs no correction.',
};

export function withJointRemedy<Result extends Related & { warnings: Warning[] }>(result: Result): Result {
  if (!result.survival || result.survival.joint) return result;
  const warnings = result.warnings.map((warning) => {
    const remedy = REMEDIES[warning.code];
    return remedy ? { ...warning, message: `${warning.message} ${remedy}` } : warning;
  });
  return { ...result, warnings };
}
