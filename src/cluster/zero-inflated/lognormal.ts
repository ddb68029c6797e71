// Zero-inflated log-normal mixtures, on the layout of assembly/normal-mixture.ts.
import { log } from '../../runtime/elementary.js';
import { grouped } from '../../runtime/grouped.js';
import { type Scope, withScope } from '../../runtime/memory.js';
import { fitCovariances } from '../../mixture/covariance/models.js';
import {
  EMPTY,
  type EmSteps,
  type ZeroMixture,
  type Rows,
  type Distribution,
  columnSummaries,
  logsOf,
  weightsFrom,
} from './mixture.js';

const CHUNK_ROWS = 64;
// No variance may fall below this share of the least variance of any column's logs.
const VARIANCE_FLOOR = 1e-6;

const logChance = (chance: number) => (chance > 0 ? log(chance) : -Infinity);

/** A cell as the kernel codes it: zero, positive or missing. */
const cellCode = (value: number) => (Number.isNaN(value) ? 2 : Number(value > 0));

function layOut(scope: Scope, rows: Rows, logs: Float64Array) {
  const { p, values, weights } = rows;
  const cellCodes = (row: number) => values.subarray(row * p, (row + 1) * p).map(cellCode);
  const groups = grouped([...weights.keys()], (row) => cellCodes(row).join(''));
  // Per chunk, the row in each lane; −1 pads it to an even length.
  const chunks = groups.flatMap((members) =>
    Array.from({ length: Math.ceil(members.length / CHUNK_ROWS) }, (_, at) => {
      const lanes = members.slice(at * CHUNK_ROWS, (at + 1) * CHUNK_ROWS);
      return lanes.length % 2 === 0 ? lanes : [...lanes, -1];
    }),
  );
  const lanes = chunks.flat();
  const data = scope.floats(lanes.length * (p + 2));
  const write = (line: number, valueOf: (row: number) => number) => {
    const { view } = data;
    let start = 0;
    for (const chunk of chunks) {
      chunk.forEach((row, lane) => (view[start + line * chunk.length + lane] = row < 0 ? 0 : valueOf(row)));
      start += (p + 2) * chunk.length;
    }
  };
  for (let j = 0; j < p; j++) write(j, (row) => logs[row * p + j] || 0);
  write(p, (row) => weights[row]);
  const headers = scope.integersFrom(chunks.flatMap((chunk) => [chunk.length, ...cellCodes(chunk[0])]));
  return { headers, chunkCount: chunks.length, data, lanes, write };
}

export function lognormalSteps(scope: Scope, rows: Rows, distribution: Distribution): EmSteps {
  const { p } = rows;
  const logs = logsOf(rows);
  const jacobian = -logs.reduce((sum, value, at) => sum + (value || 0) * rows.weights[Math.floor(at / p)], 0);
  const floor = VARIANCE_FLOOR * Math.min(...columnSummaries(rows, logs).map(({ sd }) => sd * sd));
  const { headers, chunkCount, data, lanes, write } = layOut(scope, rows, logs);
  const size = 1 + 3 * p + p * p;
  let statistics: Float64Array = new Float64Array();

  /** Unless `byLane` is 0, the kernel writes the posterior there. */
  const expect = ({ components, covariances }: ZeroMixture, start?: Int32Array, byLane = 0) =>
    withScope((inner) => {
      const { kernels } = inner;
      const { length } = components;
      const table = inner.floats(length * (3 * p + 2));
      components.forEach(({ cluster, weight, location, zeros }, at) => {
        const { view } = table;
        const first = at * (3 * p + 2);
        view[first] = cluster;
        view[first + 1] = log(weight);
        for (let j = 0; j < p; j++) {
          view[first + 2 + j] = location[j];
          view[first + 2 + p + j] = logChance(zeros[j]);
          view[first + 2 + 2 * p + j] = logChance(1 - zeros[j]);
        }
      });
      const precisions = inner.floats(covariances.length * (p * p + 1));
      const factor = inner.floats(p * p);
      const sums = inner.floats(length * size);
      const work = inner.floats(2 * p * p + CHUNK_ROWS * p + length * (CHUNK_ROWS * (p + 1) + p * p));
      const lists = inner.integers(p + length);
      for (const [c, covariance] of covariances.entries()) {
        factor.view.set(covariance);
        if (kernels.cholesky(factor.pointer, p, p) < 1e-13) return NaN;
        const precision = precisions.pointer + 8 * c * (p * p + 1);
        kernels.invertFromCholesky(factor.pointer, p, p, work.pointer, precision);
        precisions.view[(c + 1) * (p * p + 1) - 1] = kernels.logDeterminant(factor.pointer, p, p);
      }
      if (start) write(p + 1, (row) => start[row]);
      const logLikelihood = kernels.normalMixtureStep(
        headers.pointer,
        chunkCount,
        data.pointer,
        p,
        table.pointer,
        length,
        precisions.pointer,
        Number(start !== undefined),
        lists.pointer,
        work.pointer,
        sums.pointer,
        byLane,
      );
      statistics = sums.read();
      return logLikelihood + jacobian;
    });

  const maximize: EmSteps['maximize'] = (mixture, variant) => {
    const sizes = mixture.components.map((_, at) => statistics[at * size]);
    const weights = weightsFrom(sizes);
    const scatters = mixture.covariances.map(() => new Float64Array(p * p));
    const clusterSizes = scatters.map(() => EMPTY);
    const components = mixture.components.map((component, at) => {
      const { cluster, location, zeros } = component;
      if (cluster < 0) return { ...component, weight: weights[at] };
      const inCluster = (other: number) => mixture.components[other].cluster === cluster;
      const pool = variant.parameters === 'shared' ? [...sizes.keys()].filter(inCluster) : [at];
      const pooled = (offset: number) =>
        pool.reduce((sum, other) => sum + statistics[other * size + offset], 0);
      const total = pooled(0);
      const shift = location.map((_, j) => (total > EMPTY ? pooled(1 + j) / total : 0));
      const sums = statistics.subarray(at * size);
      for (let i = 0; i < p; i++) {
        for (let j = 0; j <= i; j++) {
          const centered =
            sums[1 + 3 * p + i * p + j] -
            shift[i] * sums[1 + j] -
            sums[1 + i] * shift[j] +
            sums[0] * shift[i] * shift[j];
          scatters[cluster][j * p + i] = scatters[cluster][i * p + j] += centered;
        }
      }
      clusterSizes[cluster] += sums[0];
      const chance = (zero: number, j: number) => {
        const observed = sums[1 + p + j] + sums[1 + 2 * p + j];
        return observed > EMPTY ? sums[1 + p + j] / observed : zero;
      };
      return {
        cluster,
        weight: weights[at],
        zeros: distribution.zeros === 'patterns' ? zeros : zeros.map(chance),
        location: location.map((mean, j) => mean + shift[j]),
      };
    });
    return {
      components,
      ...fitCovariances(variant.covariance ?? 'VVV', scatters, clusterSizes, mixture.covariances, floor),
    };
  };

  const posterior = (mixture: ZeroMixture) =>
    withScope((inner) => {
      const { length } = mixture.components;
      const byLane = inner.floats(lanes.length * length);
      expect(mixture, undefined, byLane.pointer);
      const byRow = new Float64Array(rows.count * length);
      lanes.forEach((row, lane) => {
        if (row >= 0) byRow.set(byLane.view.subarray(lane * length, (lane + 1) * length), row * length);
      });
      return byRow;
    });
  return { expect, maximize, posterior };
}
