// npm run bench [-- WORD ...]: runs the cases whose name has one of the words, or all. It fails if a ratio is less than
// half as good as usual. Every contender runs alone in a fresh process, so that its peak memory is its own, unless
// its case has a `measure`.
import { spawnSync } from 'node:child_process';
import { cpus } from 'node:os';
import { build } from 'esbuild';
import { RSCRIPT, hasRPackages, inBench, inBuild } from './support.js';

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);
// A contender that takes longer than this is run once.
const LONG_SECONDS = 5;

await build({
  entryPoints: ['internals.js', 'normal-block.js'].map(inBench),
  bundle: true,
  format: 'esm',
  outdir: inBuild(''),
});
const { cases } = await import('./cases/index.js');

function lastLine(command, args) {
  const { status, stdout, stderr } = spawnSync(command, args, { encoding: 'utf8' });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${stderr}`);
  return stdout.trim().split('\n').at(-1);
}

const inChild = (...args) => lastLine(process.execPath, [inBench('measure.js'), ...args]);

/** Gives nothing for a peer that is not installed. An `r` script times itself. */
function measureOnce(benchmark, { name, r, installed }) {
  if (!r) return installed?.() === false ? undefined : JSON.parse(inChild(benchmark.name, name));
  if (!hasRPackages(r.packages ?? [])) return undefined;
  return { seconds: Number(lastLine(RSCRIPT, [inBench(`baselines/${r.script}`), ...r.args()])) };
}

/** Contenders take turns, so that a slow spell of the machine falls on all. Each keeps its best round. */
function measureAll(benchmark) {
  const best = new Map();
  // Not here, since the peak memory of a child starts from the size of its parent.
  if (benchmark.contenders.some(({ prepare }) => prepare)) inChild(benchmark.name);
  for (let round = 0; round < ROUNDS; round++) {
    for (const contender of benchmark.contenders) {
      const earlier = best.get(contender.name);
      if (round > 0 && (!earlier || earlier.seconds > LONG_SECONDS)) continue;
      const result = measureOnce(benchmark, contender);
      if (result && !(earlier?.seconds < result.seconds)) best.set(contender.name, result);
    }
  }
  return best;
}

const figure = (value) => String(Number(value.toPrecision(3)));
const duration = (seconds) => (seconds < 1 ? `${figure(1000 * seconds)} ms` : `${figure(seconds)} s`);

function verdict({ name, value, usual, isCost }, results) {
  const absent = Symbol('absent');
  const figures = (contender) => {
    if (!results.has(contender)) throw absent;
    return results.get(contender);
  };
  try {
    const measured = value(figures);
    if (usual === undefined) return `${name}: ${figure(measured)}`;
    const acceptable = isCost ? measured <= 2 * usual : measured >= usual / 2;
    if (!acceptable) process.exitCode = 1;
    return `${name}: ${figure(measured)} (usually ${usual}${acceptable ? '' : ': MUCH SLOWER'})`;
  } catch (error) {
    if (error !== absent) throw error;
    return `${name}: baseline absent`;
  }
}

const words = process.argv.slice(2);
console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
for (const benchmark of cases.filter(
  ({ name }) => words.length === 0 || words.some((word) => name.includes(word)),
)) {
  console.log(`\n${benchmark.name}: ${benchmark.title}`);
  if (benchmark.absent) {
    console.log(`  absent: ${benchmark.absent}`);
    continue;
  }
  const results = (await benchmark.measure?.()) ?? measureAll(benchmark);
  for (const name of benchmark.contenders?.map((each) => each.name) ?? results.keys()) {
    const { seconds, megabytes, note = '' } = results.get(name) ?? {};
    const cells =
      seconds === undefined
        ? ['absent']
        : [duration(seconds), megabytes ? `${Math.round(megabytes)} MB` : ''];
    console.log(`  ${name.padEnd(34)}${cells.map((cell) => cell.padStart(10)).join('')}  ${note}`.trimEnd());
  }
  for (const ratio of benchmark.ratios) console.log(`  → ${verdict(ratio, results)}`);
}
