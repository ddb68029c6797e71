// The real tables with known classes, which the project may not hold. Without them there are none.
import { existsSync, readdirSync } from 'node:fs';
import { inShared, loadTable } from '../support.js';

export async function realTables(folder = 'real') {
  if (!existsSync(inShared(folder))) {
    console.log('  The real tables are absent.');
    return [];
  }
  const load = async (file) => {
    const data = await loadTable(inShared(`${folder}/${file}`));
    const { values, codes } = data.columns.find(({ name }) => name === 'truth');
    const truth = Array.from(values ?? codes);
    return { name: file.replace('.csv', ''), data, truth };
  };
  return Promise.all(readdirSync(inShared(folder)).sort().map(load));
}
