// A report in the order and with the numbers of a paper. The HTML page and the Word file both set this.
import type { SetAside } from '../data/roles.js';
import type { Figure } from '../drawing/figure.js';
import { colorOf } from '../drawing/style.js';
import type { TextTable } from '../result/text-table.js';
import type { Warning } from '../runtime/errors.js';
import { setAsideLines } from '../summary/sentences.js';
import type { Account } from './account.js';
import { isDiagnosticFigure, isDiagnosticTable, isNote } from './placement.js';
import { referencesIn } from './references.js';
import { type SetTable, setTable } from './table-layout.js';

/** A `label` is such as "Table 2" or "Figure S1". */
export type Block =
  | { kind: 'headline' | 'paragraph' | 'note'; text: string }
  | { kind: 'groups'; items: { color: string; text: string }[] }
  | { kind: 'warnings' | 'notes' | 'references' | 'settings'; items: string[] }
  | ({ kind: 'table'; label: string; name: string; title: string } & SetTable)
  | ({ kind: 'figure'; label: string } & Figure);

export interface Section {
  heading: string;
  blocks: Block[];
}

export interface Manuscript {
  title: string;
  sections: Section[];
  /** It starts on a new page. */
  supplement: Section[];
}

interface Reported {
  warnings: Warning[];
  settings: object;
  setAside?: SetAside[];
}

const LONGEST_SETTING = 2000;

/** Those that were left open say nothing. */
function settingLines(settings: object): string[] {
  return Object.entries(settings).flatMap(([name, value]) => {
    const text = JSON.stringify(value ?? null, null, 1).replace(/\n */g, ' ');
    if (text === 'null' || text === '[]') return [];
    return `${name}: ${text.length > LONGEST_SETTING ? '(too long to print; see the result)' : text}`;
  });
}

/** Numbers tables and figures in the order in which it is given them. */
function numbering(prefix: string) {
  const counts = { tables: 0, figures: 0 };
  return {
    tables: (tables: TextTable[]) =>
      tables.map((table): Block => {
        const { name, title } = table;
        return { kind: 'table', label: `Table ${prefix}${++counts.tables}`, name, title, ...setTable(table) };
      }),
    figures: (figures: Figure[]) =>
      figures.map((figure): Block => ({
        kind: 'figure',
        label: `Figure ${prefix}${++counts.figures}`,
        ...figure,
      })),
  };
}

const paragraphs = (texts: string[]) => texts.map((text): Block => ({ kind: 'paragraph', text }));
const messages = (warnings: Warning[]) => warnings.map(({ message }) => message);
const isEmpty = (block: Block) =>
  ('items' in block && block.items.length === 0) || ('text' in block && !block.text);

function sectionsOf(byHeading: [heading: string, blocks: Block[]][]): Section[] {
  return byHeading
    .map(([heading, blocks]) => ({ heading, blocks: blocks.filter((block) => !isEmpty(block)) }))
    .filter(({ blocks }) => blocks.length > 0);
}

export function manuscriptOf(result: Reported, account: Account, title = account.title): Manuscript {
  const { headline, groups, findings, methods } = account;
  const exhibits = account.exhibits.map((each) => ({
    ...each,
    figures: each.figures.filter(({ isRedundant }) => !isRedundant),
  }));
  const [front, back] = [numbering(''), numbering('S')];
  const tables = exhibits.flatMap((each) => each.tables);
  const figures = exhibits.flatMap((each) => each.figures);
  // Where diagnostics are all that there is, they are the report.
  const hasResults = !tables.every(isDiagnosticTable) || !figures.every(isDiagnosticFigure);
  const backTables = hasResults ? tables.filter(isDiagnosticTable) : [];
  const backFigures = hasResults ? figures.filter(isDiagnosticFigure) : [];
  const cited = [
    ...methods,
    ...tables.map(({ note = '' }) => note),
    ...figures.map(({ caption }) => caption),
  ];
  return {
    title,
    sections: sectionsOf([
      [
        'Finding',
        [
          { kind: 'headline', text: headline },
          { kind: 'groups', items: groups.map((text, c) => ({ color: colorOf(c), text })) },
          ...paragraphs(findings),
        ],
      ],
      ['Warnings', [{ kind: 'warnings', items: messages(result.warnings.filter((each) => !isNote(each))) }]],
      ...exhibits.map((each): [string, Block[]] => [
        each.heading,
        [
          ...paragraphs(each.paragraphs ?? []),
          ...front.tables(each.tables.filter((table) => !backTables.includes(table))),
          ...front.figures(each.figures.filter((figure) => !backFigures.includes(figure))),
        ],
      ]),
      ['Methods', paragraphs(methods)],
      ['References', [{ kind: 'references', items: referencesIn(cited.join(' ')) }]],
    ]),
    supplement: sectionsOf([
      ['Diagnostics', [...back.tables(backTables), ...back.figures(backFigures)]],
      [
        'Notes on the data',
        [
          {
            kind: 'notes',
            items: [...messages(result.warnings.filter(isNote)), ...setAsideLines(result.setAside ?? [])],
          },
        ],
      ],
      [
        'Settings',
        [
          { kind: 'note', text: 'These options repeat the run.' },
          { kind: 'settings', items: settingLines(result.settings) },
        ],
      ],
    ]),
  };
}
