// Zero-inflated log-normal mixtures, on the layout of assembly/normal-mixture.ts.
import { log } from '../../runtime/elementary.js';
import { type Scope, withScope } from '../../runtime/memory.js';
import { fitCovariances } from '../../mixture/covariance/models.js';
import {
  EMPTY,
  type Engine,
  type Mixture,
  type Rows,
  type Structure,
  columnSummaries,
  logsOf,
  poolOf,
  weightsFrom,
} from './mixture.js';

const CHUNK_ROWS = 64;
// Of the least variance of any column's logs.
const VARIANCE_FLOOR = 1e-6;

const logChance = (chance: number) => (chance === 1 ? 0 : chance === 0 ? -Infinity : log(chance));

function layOut(scope: Scope, rows: Rows, logs: Float64Array) {
  const { p, values, weights } = rows;
  const groups = new Map<string, number[]>();
  for (let row = 0; row < rows.count; row++) {
    let states = '';
    for (let at = row * p; at < (row + 1) * p; at++)
      states += values[at] > 0 ? '1' : values[at] === 0 ? '0' : '2';
    if (!groups.get(states)?.push(row)) groups.set(states, [row]);
  }
  // Per chunk, the row in each lane; −1 pads it to an even length.
  const chunks = [...groups].flatMap(([states, members]) =>
    Array.from({ length: Math.ceil(members.length / CHUNK_ROWS) }, (_, at) => {
      const lanes = members.slice(at * CHUNK_ROWS, (at + 1) * CHUNK_ROWS);
      return { states, lanes: lanes.length % 2 === 0 ? lanes : [...lanes, -1] };
    }),
  );
  const lanes = chunks.flatMap((chunk) => chunk.lanes);
  const data = scope.floats(lanes.length * (p + 2));
  const write = (line: number, valueOf: (row: number) => number) => {
    const { view } = data;
    let start = 0;
    for (const { lanes: own } of chunks) {
      own.forEach((row, lane) => (view[start + line * own.length + lane] = row < 0 ? 0 : valueOf(row)));
      start += (p + 2) * own.length;
    }
  };
  for (let j = 0; j < p; j++) write(j, (row) => logs[row * p + j] || 0);
  write(p, (row) => weights[row]);
  const headers = scope.integersFrom(
    chunks.flatMap((chunk) => [chunk.lanes.length, ...Array.from(chunk.states, Number)]),
  );
  return { headers, chunkCount: chunks.length, data, lanes, write };
}

export function lognormalEngine(scope: Scope, rows: Rows, { zeros: structure }: Structure): Engine {
  const { p } = rows;
  const logs = logsOf(rows);
  const jacobian = -logs.reduce((sum, value, at) => sum + (value || 0) * rows.weights[Math.floor(at / p)], 0);
  const floor = VARIANCE_FLOOR * Math.min(...columnSummaries(rows, logs).map(({ sd }) => sd * sd));
  const { headers, chunkCount, data, lanes, write } = layOut(scope, rows, logs);
  const size = 1 + 3 * p + p * p;
  let statistics: Float64Array = new Float64Array();
  let byLane: Float64Array = new Float64Array();

  const expect: Engine['expect'] = ({ components, covariances }, { start, keepPosterior } = {}) =>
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
      const [precisions, factor, sums] = [
        inner.floats(covariances.length * (p * p + 1)),
        inner.floats(p * p),
        inner.floats(length * size),
      ];
      const work = inner.floats(2 * p * p + CHUNK_ROWS * p + length * (CHUNK_ROWS * (p + 1) + p * p));
      const lists = inner.integers(p + length);
      const kept = keepPosterior ? inner.floats(lanes.length * length) : undefined;
      for (const [c, covariance] of covariances.entries()) {
        factor.view.set(covariance);
        if (kernels.cholesky(factor.pointer, p, p) < 1e-13) return NaN;
        kernels.invertFromCholesky(
          factor.pointer,
          p,
          p,
          work.pointer,
          precisions.pointer + 8 * c * (p * p + 1),
        );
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
        kept?.pointer ?? 0,
      );
      statistics = sums.read();
      byLane = kept?.read() ?? byLane;
      return logLikelihood + jacobian;
    });

  const maximize: Engine['maximize'] = (mixture, variant) => {
    const sizes = mixture.components.map((_, at) => statistics[at * size]);
    const weights = weightsFrom(sizes);
    const scatters = mixture.covariances.map(() => new Float64Array(p * p));
    const clusterSizes = scatters.map(() => EMPTY);
    const components = mixture.components.map((component, at) => {
      const { cluster, location, zeros } = component;
      if (cluster < 0) return { ...component, weight: weights[at] };
      const pool = poolOf(mixture, at, variant);
      const pooled = (offset: number) =>
        pool.reduce((sum, other) => sum + statistics[other * size + offset], 0);
      const total = pooled(0);
      const shift = location.map((_, j) => (total > EMPTY ? pooled(1 + j) / total : 0));
      const own = statistics.subarray(at * size);
      for (let i = 0; i < p; i++) {
        for (let j = 0; j <= i; j++) {
          const centered =
            own[1 + 3 * p + i * p + j] -
            shift[i] * own[1 + j] -
            own[1 + i] * shift[j] +
            own[0] * shift[i] * shift[j];
          scatters[cluster][j * p + i] = scatters[cluster][i * p + j] += centered;
        }
      }
      clusterSizes[cluster] += own[0];
      const chance = (zero: number, j: number) =>
        own[1 + p + j] + own[1 + 2 * p + j] > EMPTY
          ? own[1 + p + j] / (own[1 + p + j] + own[1 + 2 * p + j])
          : zero;
      return {
        cluster,
        weight: weights[at],
        zeros: structure === 'patterns' ? zeros : zeros.map(chance),
        location: location.map((mean, j) => mean + shift[j]),
      };
    });
    return {
      components,
      ...fitCovariances(variant.covariance ?? 'VVV', scatters, clusterSizes, mixture.covariances, floor),
    };
  };

  const posterior = ({ components: { length } }: Mixture) => {
    const result = new Float64Array(rows.count * length);
    lanes.forEach(
      (row, lane) =>
        row >= 0 && result.set(byLane.subarray(lane * length, (lane + 1) * length), row * length),
    );
    return result;
  };
  return { expect, maximize, posterior };
}
