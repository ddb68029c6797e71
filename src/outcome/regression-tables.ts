// A regression's terms, gathered by variable.
import type { Value } from '../data/table.js';
import { type Naming, nameWithUnit } from '../result/naming.js';
import { type Estimate, INTERCEPT, type Predictor, regressionLayout } from '../result/regression-layout.js';
import type { TextTable } from '../result/text-table.js';
import { grouped } from '../runtime/grouped.js';
import { capitalized } from '../runtime/words.js';
import type { ColumnDescription } from '../synthesize/describe.js';
import type { ClassTest } from './estimation.js';
import type { ClusterRegression, ClusterTerm } from './regression.js';
import {
  correctionSpanners,
  isMembership,
  measureName,
  modelName,
  sampleNote,
  shownEffect,
} from './wording.js';

type References = ClusterRegression['covariateReferences'];

/** Terms that stand side by side with others. */
interface Panel {
  title: string;
  terms: ClusterTerm[];
}

const CONSTANT = '(Intercept)';

/** A result saved by 0.2.0 does not name its reference levels, but they are the described levels that have no term. */
export function withReferences(
  regression: ClusterRegression,
  columns: ColumnDescription[],
): ClusterRegression {
  if (regression.covariateReferences.length > 0) return regression;
  const terms = new Set(regression.terms.map(({ term }) => term));
  const covariateReferences = columns.flatMap(({ column, levels }) => {
    const lacking = (levels ?? []).filter((level) => !terms.has(`${column}=${level}`));
    return lacking.length === 1 && Number(levels?.length) > 1 ? { column, level: lacking[0] } : [];
  });
  return { ...regression, covariateReferences };
}

/** Of two columns whose names start alike, the longer. */
export function referenceOf(term: string, references: References): References[number] | undefined {
  return references
    .filter(({ column }) => term.startsWith(`${column}=`))
    .sort((a, b) => b.column.length - a.column.length)
    .at(0);
}

/** One for each class of a membership model, or each category of a multinomial outcome. */
export function panelsOf(regression: ClusterRegression, terms: ClusterTerm[], naming: Naming): Panel[] {
  const { reference, referenceLevel, outcome } = regression;
  if (isMembership(regression))
    return grouped(terms, ({ cluster }) => String(cluster)).map((own) => ({
      title: `${naming.groups[Number(own[0].cluster)]} vs ${naming.groups[reference]}`,
      terms: own,
    }));
  const levels = [...new Set(terms.flatMap(({ level }) => level ?? []))];
  if (levels.length === 0 || referenceLevel === null) return [{ title: '', terms }];
  return naming.inOrder(outcome, levels).map((level) => ({
    title: `${level} vs ${referenceLevel}`,
    terms: terms.filter((term) => term.level === level),
  }));
}

const toEstimate = (term: ClusterTerm | undefined): Estimate | undefined =>
  term && { ...shownEffect(term), p: term.p };

export function predictorsOf(
  regression: ClusterRegression,
  panels: Panel[],
  naming: Naming,
  pOf: (test: ClassTest) => number | null | undefined,
): Predictor[] {
  const { covariateReferences, reference, family, terms } = regression;
  // A regression that an earlier release saved has no tests.
  const { overall, byFactor }: Partial<ClusterRegression> = regression;
  const estimates = (name: string, isOfCluster = false) =>
    panels.map((panel) =>
      toEstimate(panel.terms.find((each) => each.term === name && isClusterTerm(each) === isOfCluster)),
    );
  const isClusterTerm = ({ cluster }: ClusterTerm) => cluster !== null && !isMembership(regression);
  const lastCluster = Math.max(reference, ...terms.map(({ cluster }) => cluster ?? 0));
  const clusters: Predictor = {
    name: capitalized(naming.noun.one),
    p: overall ? pOf(overall) : undefined,
    levels: naming.groups.slice(0, lastCluster + 1).map((name, c) => ({
      name,
      estimates: c === reference ? null : estimates(`cluster=${c}`, true),
    })),
  };
  const others = terms.filter((each) => !isClusterTerm(each) && each.term !== CONSTANT);
  const names = [...new Set(others.map(({ term }) => term))];
  const byColumn = grouped(names, (term) => referenceOf(term, covariateReferences)?.column ?? term);
  const covariates = byColumn.map((own): Predictor => {
    const base = referenceOf(own[0], covariateReferences);
    const column = base?.column ?? own[0];
    const test = byFactor?.find((each) => each.column === column);
    const about = { name: nameWithUnit(naming, column), p: test && pOf(test) };
    if (!base) return { ...about, estimates: estimates(column) };
    const levels: Value[] = [base.level, ...own.map((term) => term.slice(column.length + 1))];
    return {
      ...about,
      levels: naming.inOrder(column, levels).map((level) => ({
        name: String(level),
        estimates: level === base.level ? null : estimates(`${column}=${level}`),
      })),
    };
  });
  return [
    ...(terms.some(isClusterTerm) ? [clusters] : []),
    ...covariates,
    // Only a linear model's intercept means much.
    ...(family === 'linear' ? [{ name: INTERCEPT, estimates: estimates(CONSTANT) }] : []),
  ];
}

/** The table, and one of the uncorrected estimates where there is no room for them in the first. */
export function regressionTables(name: string, regression: ClusterRegression, naming: Naming): TextTable[] {
  const { terms, uncorrected, confidence } = regression;
  const { noun } = naming;
  const layout = (panels: Panel[], pOf: (test: ClassTest) => number | null | undefined) =>
    regressionLayout({
      measure: measureName(regression),
      confidence,
      panels: panels.map(({ title }) => title),
      predictors: predictorsOf(regression, panels, naming, pOf),
      test: isMembership(regression)
        ? `Wald test that the variable bears on no ${noun.one}, given the others.`
        : `Wald test that the ${noun.many} do not differ, whichever is the reference.`,
    });
  const panels = panelsOf(regression, terms, naming);
  const title = `${modelName(regression, naming)}${panels.length === 1 && panels[0].title ? `: ${panels[0].title}` : ''}`;
  const main = { name, title, note: sampleNote(regression), ...layout(panels, ({ p }) => p) };
  if (!uncorrected) return [main];
  const plain = layout(panelsOf(regression, uncorrected, naming), (test) => test.uncorrected?.p);
  if (panels.length > 1)
    return [
      main,
      { name: `uncorrected-${name}`, title: `${title}, not corrected for classification error`, ...plain },
    ];
  return [
    {
      ...main,
      spanners: correctionSpanners(1),
      head: [...main.head, ...plain.head.slice(1)],
      rows: main.rows.map((row, at) => [...row, ...plain.rows[at].slice(1)]),
    },
  ];
}
