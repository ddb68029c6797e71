// The outcomes' main findings, a sentence for each.
import type { MembershipEffects } from '../mixture/membership/describe.js';
import { intervalName, pPhrase } from '../result/cells.js';
import { type Naming, levelName } from '../result/naming.js';
import { measureColumn } from '../result/regression-layout.js';
import { capitalized, listed } from '../runtime/words.js';
import { referenceOf } from './regression-tables.js';
import type { ClusterRegression } from './regression.js';
import { type Reported, shownRegression } from './tables.js';
import { comparedArms, interactionSentence } from './treatment/tables.js';
import { LEVEL, measureName, outcomeName, regressionsOf, shownEffect } from './wording.js';

const MOST_CONTRASTS = 2;

/** A sentence as it follows a colon, with true minus signs. */
const continued = (sentence: string) =>
  sentence.replace(/^./, (letter) => letter.toLowerCase()).replace(/ -(?=\d)/g, ' −');

/** The contrasts that lie farthest from no effect, of those that have an interval. */
function contrastClause(regression: ClusterRegression, naming: Naming): string {
  const { terms, reference, referenceLevel, confidence, covariateReferences } = regression;
  const ofClusters = terms.filter((term) => term.cluster !== null);
  const largest = ofClusters
    .filter((term) => shownEffect(term).upper !== null)
    .sort((a, b) => Math.abs(b.estimate) - Math.abs(a.estimate))
    .slice(0, MOST_CONTRASTS);
  if (largest.length === 0) return '';
  const measure = measureName(regression);
  const phrases = largest.map((term, at) => {
    const figures = measureColumn(measure).cell(shownEffect(term));
    const category = term.level === null ? '' : ` for ${term.level} vs ${referenceLevel}`;
    return `${at === 0 ? figures.replace('(', `(${intervalName(confidence)} `) : figures}${category} in ${naming.groups[Number(term.cluster)]}`;
  });
  const covariates = terms
    .filter(({ cluster, term }) => cluster === null && term !== '(Intercept)')
    .map(({ term }) => naming.fullName(referenceOf(term, covariateReferences)?.column ?? term));
  const adjusted = covariates.length > 0 ? `, adjusted for ${listed([...new Set(covariates)])}` : '';
  const strongest = ofClusters.length > largest.length ? 'strongest ' : '';
  const subject = `the ${strongest}${measure}${largest.length > 1 ? 's were' : ' was'}`;
  const when =
    regression.family === 'weibull' ? ' at the typical time of the events (it changes with time)' : '';
  return `against ${naming.groups[reference]}, ${subject} ${listed(phrases)}${when}${adjusted}`;
}

function regressionFinding(regression: ClusterRegression, naming: Naming): string[] {
  // A regression that an earlier release saved has no test.
  const p = (regression as Partial<ClusterRegression>).overall?.p ?? null;
  const isHazard = regression.family === 'cox' || regression.family === 'weibull';
  const name = `${isHazard ? 'the hazard of ' : ''}${outcomeName(regression, naming)}`;
  const contrasts = contrastClause(regression, naming);
  if (p === null) return contrasts ? [`For ${name}, ${contrasts}.`] : [];
  const between = `between the ${naming.noun.many} (${pPhrase(p)})`;
  const test =
    p < LEVEL
      ? `${isHazard ? capitalized(name) : name} differed ${between}`
      : `The data do not show that ${name} differs ${between}`;
  return [`${test}${contrasts && `: ${contrasts}`}.`];
}

function membershipFinding(tests: { column: string; p: number | null }[], naming: Naming): string[] {
  const named = (isShown: boolean) =>
    listed(
      tests.flatMap(({ column, p }) =>
        p !== null && p < LEVEL === isShown ? `${naming.fullName(column)} (${pPhrase(p)})` : [],
      ),
    );
  const [shown, others] = [named(true), named(false)];
  const membership = `${naming.noun.one} membership`;
  if (!shown) return others ? [`The data do not show that ${membership} is associated with ${others}.`] : [];
  const rest = others && `; the data do not show that for ${others}`;
  return [`${capitalized(membership)} was associated with ${shown}${rest}.`];
}

export function outcomeFindings(
  related: Reported & { membership?: MembershipEffects | null },
  naming: Naming,
): string[] {
  const { riskFactors, membership, treatments = [], predictiveValues = [] } = related;
  const ofModel = (membership?.tests ?? []).map(({ covariate, pValue }) => ({
    column: covariate,
    p: pValue,
  }));
  return [
    ...regressionsOf(related).flatMap((each) =>
      regressionFinding(shownRegression(related, each, naming), naming),
    ),
    ...treatments.map(
      (each) =>
        `${naming.fullName(each.column)} (${comparedArms(each)}) and ${outcomeName(each, naming)}: ${continued(interactionSentence(each, naming.noun))}`,
    ),
    ...predictiveValues.flatMap((each) =>
      each.verdict
        ? `Predicting ${levelName(naming, each.outcome, each.event)}: ${continued(each.conclusion)}`
        : [],
    ),
    ...membershipFinding(ofModel, naming),
    ...membershipFinding(riskFactors?.byFactor ?? [], naming),
  ];
}
