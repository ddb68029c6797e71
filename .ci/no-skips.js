// A test is skipped where its data or program is absent. Here that must not pass unnoticed.
import { readFileSync } from 'node:fs';

const { testResults } = JSON.parse(readFileSync(process.argv[2], 'utf8'));
const tests = testResults.flatMap((file) => file.assertionResults);
const notPassed = tests.filter(({ status }) => status !== 'passed');
for (const { status, fullName } of notPassed) console.error(`${status}: ${fullName}`);
process.exitCode = tests.length === 0 || notPassed.length > 0 ? 1 : 0;
