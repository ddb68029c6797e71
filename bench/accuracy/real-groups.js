// Whether the test for structure affirms the groups of real tables, and what it says of their single classes.
import { testStructure, toRows } from '../../dist/index.js';
import { realTables } from './real-tables.js';
import { printTarget } from './report.js';

const FEWEST_IN_CLASS = 40;

export async function realGroups() {
  const tables = await realTables();
  if (tables.length === 0) return;
  const [denied, classes] = [[], []];
  for (const { name, data, truth } of tables) {
    const { found, p } = await testStructure(data, { exclude: ['truth'] });
    if (!found) denied.push(`${name} (p = ${p.toPrecision(2)})`);
    for (const group of name.endsWith('-gaps') ? [] : new Set(truth)) {
      const rows = toRows(data).filter((row) => row.truth === group);
      if (rows.length >= FEWEST_IN_CLASS)
        classes.push({ name: `${name} ${group}`, ...(await testStructure(rows, { exclude: ['truth'] })) });
    }
  }
  const split = classes.filter(({ found }) => found).map(({ name }) => name);
  console.log(
    `  Groups are affirmed in ${tables.length - denied.length} of ${tables.length}, but not in ${denied.join(', ')}.`,
  );
  console.log(
    `  Within single classes, which may have groups of their own: in ${split.length} of ${classes.length} (${split.join(', ')}).`,
  );
  printTarget('groups are affirmed in at least 22', tables.length - denied.length >= 22);
}
