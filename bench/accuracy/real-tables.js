// The real tables with known classes, which the project may not hold. Without them there are none.
import { existsSync, readdirSync } from 'node:fs';
import { inShared, loadTable } from '../support.js';

export async function realTables() {
  if (!existsSync(inShared('real'))) {
    console.log('  The real tables are absent.');
    return [];
  }
  const load = async (file) => {
    const data = await loadTable(inShared(`real/${file}`));
    const truth = Array.from(data.columns.find(({ name }) => name === 'truth').values);
    return { name: file.replace('.csv', ''), data, truth };
  };
  return Promise.all(readdirSync(inShared('real')).sort().map(load));
}
