// npm run bench:accuracy [-- WORD ...]: runs the seeded studies whose name has one of the words, or all.
import { choice } from './choice.js';
import { classesPairs } from './classes-pairs.js';
import { classesReal } from './classes-real.js';
import { classesSeeds } from './classes-seeds.js';
import { classesCoverage, classesOneGroup, classesRatioTest } from './classes-simulated.js';
import { classesVerdict } from './classes-verdict.js';
import { classification } from './classification.js';
import { clean } from './clean.js';
import { coverage } from './coverage.js';
import { growthChoice, growthSingle } from './growth.js';
import { familiesChoice, familiesSingle } from './growth-families.js';
import { invariance } from './invariance.js';
import { joint, sharedFrailty } from './joint.js';
import { labels } from './labels.js';
import { oneGroup } from './one-group.js';
import { outcomes } from './outcomes.js';
import { predictiveCoverage, predictiveNoise } from './predictive-value.js';
import { realGroups } from './real-groups.js';
import { replication } from './replication.js';
import { shortFormAccuracy } from './short-form.js';
import { surveyChoice, surveyCoverage } from './survey.js';
import { survival } from './survival.js';
import { treatmentStudies } from './treatment.js';

const studies = {
  coverage,
  classification,
  choice,
  'one-group': oneGroup,
  'real-groups': realGroups,
  clean,
  labels,
  'classes-pairs': classesPairs,
  'classes-real': classesReal,
  'classes-single': classesOneGroup,
  'classes-verdict': classesVerdict,
  'classes-seeds': classesSeeds,
  invariance,
  'classes-ratio': classesRatioTest,
  'classes-intervals': classesCoverage,
  'growth-single': growthSingle,
  'growth-choice': growthChoice,
  'families-single': familiesSingle,
  'families-choice': familiesChoice,
  joint,
  'shared-frailty': sharedFrailty,
  outcomes,
  survival,
  replication,
  ...treatmentStudies,
  'predictive-noise': predictiveNoise,
  'predictive-intervals': predictiveCoverage,
  'short-form': shortFormAccuracy,
  'survey-intervals': surveyCoverage,
  'survey-choice': surveyChoice,
};
const words = process.argv.slice(2);
for (const [name, study] of Object.entries(studies)) {
  if (words.length > 0 && !words.some((word) => name.includes(word))) continue;
  console.log(`\n${name}`);
  await study();
}
