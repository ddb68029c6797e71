// The verdict on latent classes, from the test for structure and a comparison with one trait. docs/structure.md has the rule.
import { DECISIVE } from '../mixture/criteria.js';
import { figure, pEquals } from '../runtime/words.js';
import { type StructureTest, covariatesSentences, testSentence } from '../structure/assess.js';

export interface ClassVerdict {
  /** `ordered` classes may be levels of one trait. `none` is no evidence of groups, and `undecided` no means to tell. */
  kind: 'distinct' | 'ordered' | 'none' | 'undecided';
  /** Whether the test for structure would often miss even clear groups in a table of this size and coarseness. */
  littlePower: boolean;
  /** Whether the classes can be put in an order along which each item rises or falls. Null unless all columns are categories. */
  inOrder: boolean | null;
  /** Of one latent trait without classes; higher is better. Null unless all columns are categories. */
  traitBic: number | null;
  /** Of the best fit with several classes, without any `membership`, which the trait lacks too. Null if there is none. */
  classesBic: number | null;
}

export interface ClassFindings extends Pick<ClassVerdict, 'inOrder' | 'traitBic' | 'classesBic'> {
  k: number;
  /** Of one class. */
  singleBic: number | null;
  /** How many patterns of answers there can be; null unless all columns are categories. */
  patterns: number | null;
  /** Whether any item has more than two levels, so that styles of response can draw classes. */
  hasRatings: boolean;
  hasMembership: boolean;
}

// With fewer, the test misses over a fifth of the tables whose classes are well apart; docs/structure.md has the figures.
const FOR_POWER = { rows: 50, rowsOfCategories: 100, patterns: 256 };

type Compared = Pick<ClassVerdict, 'traitBic' | 'classesBic'>;

export const beatsTrait = ({ traitBic, classesBic }: Compared): boolean =>
  traitBic !== null && classesBic !== null && classesBic > traitBic + DECISIVE;

/** Whether the headline presents the classes as a finding, and not as a mere cut. */
export const standsForClasses = (verdict: ClassVerdict): boolean =>
  verdict.kind === 'distinct' || verdict.kind === 'ordered' || beatsTrait(verdict);

const hasFewRows = ({ rows }: StructureTest, { patterns }: ClassFindings) =>
  rows < (patterns === null ? FOR_POWER.rows : FOR_POWER.rowsOfCategories);

function kindOf(test: StructureTest, findings: ClassFindings, littlePower: boolean): ClassVerdict['kind'] {
  const { k, inOrder, traitBic, classesBic, singleBic, hasRatings } = findings;
  const isIndependent = Math.max(traitBic ?? -Infinity, classesBic ?? -Infinity) <= (singleBic ?? -Infinity);
  // Here the likelihood speaks against groups, and it needs rows but not many items.
  if (k === 1 || (traitBic !== null && isIndependent))
    return test.found || hasFewRows(test, findings) ? 'undecided' : 'none';
  const withoutFinding = littlePower ? 'undecided' : 'none';
  if (traitBic === null) return test.found ? 'distinct' : withoutFinding;
  if (!beatsTrait(findings)) return 'ordered';
  // Classes also beat one trait where it is skewed, where there are several, and by styles of response.
  const areSteps = inOrder && k > 2 && hasRatings && test.oneTrait;
  if (test.found && !areSteps) return 'distinct';
  return inOrder ? 'ordered' : withoutFinding;
}

function traitSentence(verdict: ClassVerdict, { hasMembership }: ClassFindings): string {
  const { kind, traitBic, classesBic } = verdict;
  const figures = `(BIC ${figure(traitBic)} for the trait, ${figure(classesBic)} for the best classes${hasMembership ? ', both without `membership`' : ''})`;
  if (!beatsTrait(verdict)) {
    const trait = (traitBic ?? 0) > (classesBic ?? 0) ? 'better than' : 'about as well as';
    return `One latent trait fits ${trait} classes do ${figures}.`;
  }
  const doubts = {
    distinct: '',
    ordered: ', but they are ordered, and a skewed trait or styles of response give such classes too',
  };
  const doubt =
    kind === 'distinct' || kind === 'ordered'
      ? doubts[kind]
      : ', as they also do where there are several traits';
  return `Classes fit better than one latent trait ${figures}${doubt}.`;
}

/** The test's message, in words that agree with the verdict. */
function messageFor(test: StructureTest, verdict: ClassVerdict, findings: ClassFindings): string {
  const { found, p } = test;
  const { k, singleBic } = findings;
  const { littlePower, traitBic, classesBic } = verdict;
  const isWeak = found === false && littlePower;
  const isCompared =
    k > 1 &&
    traitBic !== null &&
    classesBic !== null &&
    Math.max(traitBic, classesBic) > (singleBic ?? -Infinity);
  if (!isWeak && !isCompared && k > 1) return test.message;
  const lack = hasFewRows(test, findings) ? 'so few rows' : 'so few coarse columns';
  const cause = test.leftOut?.length ? 'without all of the columns' : `with ${lack}`;
  const tested = isWeak
    ? `The test for structure has little power ${cause}, and neither shows groups nor rules them out (${pEquals(p ?? 1)}).`
    : testSentence(Boolean(found), p ?? 1);
  return [
    ...(found === null ? [test.message] : [tested, ...covariatesSentences(test.leftOut)]),
    ...(isCompared ? [traitSentence(verdict, findings)] : []),
  ].join(' ');
}

export function judgeClasses(test: StructureTest, findings: ClassFindings) {
  const { inOrder, traitBic, classesBic, patterns } = findings;
  const littlePower =
    test.found === null ||
    hasFewRows(test, findings) ||
    (patterns ?? Infinity) < FOR_POWER.patterns ||
    Boolean(test.leftOut?.length);
  const kind = kindOf(test, findings, littlePower);
  const verdict: ClassVerdict = { kind, littlePower, inOrder, traitBic, classesBic };
  return { verdict, structure: { ...test, message: messageFor(test, verdict, findings) } };
}
