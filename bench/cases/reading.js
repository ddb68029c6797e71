import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import alea from 'seedrandom/lib/alea.js';
import {
  RSCRIPT,
  generated,
  hasRPackages,
  inBench,
  inBuild,
  loadTable,
  speedup,
  timeOnce,
} from '../support.js';

/** Long data as in a study of blood pressure: id, group, day and response. */
function* visits(rows) {
  const uniform = alea('visits');
  yield 'id,group,time,response\n';
  for (let first = 0; first < rows; first += 50_000) {
    const line = (_, offset) => {
      const id = Math.floor((first + offset) / 17);
      return `${id + 1},${(id % 5) + 1},${Math.floor(1095 * uniform()) - 365},${(100 + 80 * uniform()).toFixed(4)}\n`;
    };
    yield Array.from({ length: Math.min(50_000, rows - first) }, line).join('');
  }
}

function* measurements(rows, columns) {
  const uniform = alea('measurements');
  const line = (cell) => `${Array.from({ length: columns }, cell).join()}\n`;
  yield line((_, j) => `x${j}`);
  for (let first = 0; first < rows; first += 1000) {
    yield Array.from({ length: 1000 }, () =>
      line(() => (uniform() < 0.1 ? 'NA' : (100 * uniform()).toFixed(2))),
    ).join('');
  }
}

const SMALL = () => generated('visits-1350000.csv', () => visits(1_350_000));
const reading = (name, path) => ({
  name,
  prepare: path,
  run: () =>
    timeOnce(
      () => loadTable(path()),
      ({ rowCount, columns }) => ({ cells: rowCount * columns.length }),
    ),
});
const perCell = (name, field) => ({
  name: `${field} per cell, ${name} over 1.35 million visits`,
  value: (figures) =>
    figures(name)[field] /
    figures(name).cells /
    (figures('1.35 million visits')[field] / figures('1.35 million visits').cells),
});

/** haven writes the file, so the case needs it on both sides. */
function besideHaven([format, usual]) {
  const file = inBuild(`bench/million.${format}`);
  const written = () => {
    if (!existsSync(file)) spawnSync(RSCRIPT, [inBench('baselines/haven.R'), file]);
    return file;
  };
  return {
    name: `read-${format}`,
    title: `reading a million rows of 20 columns from a .${format} file`,
    get absent() {
      return !hasRPackages(['haven']) && "R's haven writes its file";
    },
    contenders: [
      reading('Lacuna', written),
      { name: 'haven', r: { script: 'haven.R', args: () => [file], packages: ['haven'] } },
    ],
    ratios: [speedup('Lacuna', 'haven', usual)],
  };
}

export const readingCases = [
  ...Object.entries({ sav: 1.9, dta: 2.4, xpt: 3.7, sas7bdat: 2.2 }).map(besideHaven),
  {
    name: 'read-csv',
    title: 'reading CSV: long data in 4 columns, and a million rows of 50',
    contenders: [
      reading('1.35 million visits', SMALL),
      { name: 'read.csv', r: { script: 'read-csv.R', args: () => [SMALL()] } },
      reading('13.5 million visits', () => generated('visits-13500000.csv', () => visits(13_500_000))),
      reading('50 million cells', () => generated('cells.csv', () => measurements(1_000_000, 50))),
    ],
    ratios: [
      speedup('1.35 million visits', 'read.csv', 8.1),
      ...['13.5 million visits', '50 million cells'].flatMap((name) => [
        perCell(name, 'seconds'),
        perCell(name, 'megabytes'),
      ]),
    ],
  },
];
