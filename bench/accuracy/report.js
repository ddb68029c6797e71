export const percent = (share) => `${(100 * share).toFixed(1)}%`;
export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

export function printTable(rows) {
  const widths = rows[0].map((_, j) => Math.max(...rows.map((row) => String(row[j]).length)));
  for (const row of rows)
    console.log(
      `  ${row.map((cell, j) => String(cell)[j === 0 ? 'padEnd' : 'padStart'](widths[j])).join('  ')}`,
    );
}

export function printTarget(text, met) {
  console.log(`  → ${text}: ${met ? 'met' : 'MISSED'}`);
  if (!met) process.exitCode = 1;
}
