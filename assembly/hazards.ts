// Weibull hazards by component and cause. With u the working log of time, a cause's cumulative hazard is
// H(u) = exp(β·x + ρu), where x begins with a 1 and ρ = e^κ. A row adds ℓ = Σ event·(κ + ln H) − ΣH at its exit.
// Under delayed entry it adds a + ℓ − ln Σ exp(a − ΣH at entry), summed over the components, where a = ln weight + γ·m is
// the log of a component's share, to within a constant.
//
// `data` has columns of n values, padded to an even length: u at exit, u at entry, a 0 or 1 per cause, the q values of x,
// and the d values of m. Without delayed entry d is 0. `local` has a row per component: ln weight, γ, and per cause β and κ.
// `work` has room for `hazardWorkSize` values.
import { expPair, logPair } from './elementary';
import { at, clear, copy, get, getInt, set } from './lanes';
import { addScaled, dot } from './linear-algebra';

const BATCH = 64;
// The log of a cumulative hazard stops here, before a square can overflow. It stops earlier at entry, so that the two
// cannot cancel.
const MOST_AT_EXIT: f64 = 300;
const MOST_AT_ENTRY: f64 = 290;
const COLUMN_BYTES = 8 * BATCH;
// Each is a column, with a value per row of the batch in hand.
const TERMS = memory.data(COLUMN_BYTES, 64);
const LOG_TOTALS = memory.data(COLUMN_BYTES, 64);
const TOTALS = memory.data(COLUMN_BYTES, 64);
const LINEAR = memory.data(COLUMN_BYTES, 64);
const WEIGHTS = memory.data(COLUMN_BYTES, 64);
const COUNTS = memory.data(COLUMN_BYTES, 64);
const PRODUCTS = memory.data(COLUMN_BYTES, 64);
const RESIDUALS = memory.data(COLUMN_BYTES, 64);
const EXPOSURES = memory.data(3 * COLUMN_BYTES, 64);

// The call in hand, and its batch.
let columns: usize = 0;
let stride = 0;
let causeCount = 0;
let termCount = 0;
let shareTerms = 0;
let localSize = 0;
let componentCount = 0;
let locals: usize = 0;
let room: usize = 0;
let rows = 0;

function begin(n: i32, causes: i32, q: i32, d: i32, components: i32, local: usize, work: usize): void {
  stride = n + (n & 1);
  causeCount = causes;
  termCount = q;
  shareTerms = d;
  localSize = d + causes * (q + 1);
  componentCount = components;
  locals = local;
  room = work;
}

/** `size` is the number of the mixture's parameters that the components' own are made of. */
export function hazardWorkSize(causes: i32, q: i32, d: i32, components: i32, size: i32): i32 {
  return BATCH * (causes + components * (1 + causes) + d + causes * (q + 1) + size);
}

/** @inline */
function dataColumn(index: i32): usize {
  return at(columns, index * stride);
}

/** @inline */
function termColumn(j: i32): usize {
  return dataColumn(2 + causeCount + j);
}

/** @inline */
function exitHazards(cause: i32): usize {
  return at(room, BATCH * cause);
}

/** Of a component: its probability among those who enter, and then each cause's cumulative hazard at entry. @inline */
function atEntry(component: i32, index: i32): usize {
  return at(room, BATCH * (causeCount + component * (1 + causeCount) + index));
}

function ownParameters(component: i32): usize {
  return at(locals, component * (1 + localSize) + 1);
}

/** The position of a cause's β among a component's parameters. Its κ follows. @inline */
function causeStart(cause: i32): i32 {
  return shareTerms + cause * (termCount + 1);
}

/** @inline */
function batchBytes(): usize {
  return (<usize>rows) << 3;
}

function fill(out: usize, value: f64): void {
  const pair = f64x2.splat(value);
  for (let o: usize = 0, end = batchBytes(); o < end; o += 16) v128.store(out + o, pair);
}

function multiply(out: usize, a: usize, b: usize, factor: f64 = 1): void {
  const scale = f64x2.splat(factor);
  for (let o: usize = 0, end = batchBytes(); o < end; o += 16)
    v128.store(out + o, f64x2.mul(scale, f64x2.mul(v128.load(a + o), v128.load(b + o))));
}

/** Writes H at the times u to `out`, and leaves ln H in LINEAR. */
function cumulate(out: usize, coefficients: usize, u: usize, most: f64): void {
  fill(LINEAR, get(coefficients, 0));
  for (let j = 1; j < termCount; j++) addScaled(LINEAR, termColumn(j), get(coefficients, j), rows);
  const shape = f64x2.splat(Math.exp(get(coefficients, termCount)));
  const limit = f64x2.splat(most);
  for (let o: usize = 0, end = batchBytes(); o < end; o += 16) {
    const logs = f64x2.pmin(f64x2.add(v128.load(LINEAR + o), f64x2.mul(shape, v128.load(u + o))), limit);
    v128.store(LINEAR + o, logs);
    v128.store(out + o, expPair(logs));
  }
}

function writeLogShares(out: usize, component: i32): void {
  const own = ownParameters(component);
  fill(out, load<f64>(own - 8));
  for (let j = 0; j < shareTerms; j++) addScaled(out, termColumn(termCount + j), get(own, j), rows);
}

/** Fills `atEntry` for every component, and leaves the log of the denominator in LOG_TOTALS. */
function enter(): void {
  const end = batchBytes();
  fill(LOG_TOTALS, -Infinity);
  for (let component = 0; component < componentCount; component++) {
    const logs = atEntry(component, 0);
    writeLogShares(logs, component);
    for (let cause = 0; cause < causeCount; cause++) {
      const hazards = atEntry(component, 1 + cause);
      cumulate(hazards, at(ownParameters(component), causeStart(cause)), dataColumn(1), MOST_AT_ENTRY);
      addScaled(logs, hazards, -1, rows);
    }
    for (let o: usize = 0; o < end; o += 16)
      v128.store(LOG_TOTALS + o, f64x2.pmax(v128.load(LOG_TOTALS + o), v128.load(logs + o)));
  }
  fill(TOTALS, 0);
  for (let component = 0; component < componentCount; component++) {
    const odds = atEntry(component, 0);
    for (let o: usize = 0; o < end; o += 16) {
      const pair = expPair(f64x2.sub(v128.load(odds + o), v128.load(LOG_TOTALS + o)));
      v128.store(odds + o, pair);
      v128.store(TOTALS + o, f64x2.add(v128.load(TOTALS + o), pair));
    }
  }
  for (let o: usize = 0; o < end; o += 16) {
    const total = v128.load(TOTALS + o);
    v128.store(LOG_TOTALS + o, f64x2.add(v128.load(LOG_TOTALS + o), logPair(total)));
    v128.store(TOTALS + o, f64x2.div(f64x2.splat(1), total));
  }
  for (let component = 0; component < componentCount; component++)
    multiply(atEntry(component, 0), atEntry(component, 0), TOTALS);
}

function startBatch(data: usize, n: i32, first: i32): void {
  columns = at(data, first);
  rows = min(BATCH, n - first);
  if (shareTerms > 0) enter();
}

/** Leaves what each row adds in this component in TERMS, and fills `exitHazards`. */
function leave(component: i32): void {
  if (shareTerms > 0) {
    writeLogShares(TERMS, component);
    addScaled(TERMS, LOG_TOTALS, -1, rows);
  } else fill(TERMS, 0);
  for (let cause = 0; cause < causeCount; cause++) {
    const coefficients = at(ownParameters(component), causeStart(cause));
    const hazards = exitHazards(cause);
    const events = dataColumn(2 + cause);
    cumulate(hazards, coefficients, dataColumn(0), MOST_AT_EXIT);
    const logShape = f64x2.splat(get(coefficients, termCount));
    for (let o: usize = 0, end = batchBytes(); o < end; o += 16) {
      const ofEvent = f64x2.mul(v128.load(events + o), f64x2.add(logShape, v128.load(LINEAR + o)));
      v128.store(TERMS + o, f64x2.add(v128.load(TERMS + o), f64x2.sub(ofEvent, v128.load(hazards + o))));
    }
  }
}

/** Adds each row's term to the `table`, which has rows of `width` values. */
export function addHazardDensities(
  data: usize,
  n: i32,
  causes: i32,
  q: i32,
  d: i32,
  components: i32,
  local: usize,
  work: usize,
  table: usize,
  width: i32,
): void {
  begin(n, causes, q, d, components, local, work);
  for (let first = 0; first < n; first += BATCH) {
    startBatch(data, n, first);
    for (let component = 0; component < components; component++) {
      leave(component);
      const cells = at(table, first * width + component);
      for (let i = 0; i < rows; i++) set(cells, i * width, get(cells, i * width) + get(TERMS, i));
    }
  }
}

// Of the component in hand: each of its parameters is a sum of `slotCount` of the mixture's, at `places`, times `factors`.
let places: usize = 0;
let factors: usize = 0;
let slotCount = 0;
let parameterCount = 0;

function addScore(scores: usize, j: i32, value: f64): void {
  for (let slot = j * slotCount; slot < (j + 1) * slotCount; slot++) {
    const place = getInt(places, slot);
    set(scores, place, get(scores, place) + get(factors, slot) * value);
  }
}

/** For the pair of a component's parameters j ≥ l, into the lower triangle. */
function addInformation(information: usize, j: i32, l: i32, value: f64): void {
  for (let a = j * slotCount; a < (j + 1) * slotCount; a++) {
    for (let b = l * slotCount; b < (j == l ? a + 1 : (l + 1) * slotCount); b++) {
      const first = getInt(places, a);
      const second = getInt(places, b);
      const cell = max(first, second) * parameterCount + min(first, second);
      set(information, cell, get(information, cell) + get(factors, a) * get(factors, b) * value);
    }
  }
}

/** The scores of ℓ, and the information of the time at risk: the integral of the squared slopes of ln h over dH. */
function addFollowUp(component: i32, cause: i32, scores: usize, information: usize): void {
  const start = causeStart(cause);
  const shapeAt = start + termCount;
  const shape = f64x2.splat(Math.exp(get(ownParameters(component), shapeAt)));
  const events = dataColumn(2 + cause);
  const exits = dataColumn(0);
  const entries = dataColumn(1);
  const hazards = exitHazards(cause);
  const entered = atEntry(component, 1 + cause);
  const isDelayed = shareTerms > 0;
  for (let o: usize = 0, end = batchBytes(); o < end; o += 16) {
    const count = v128.load(COUNTS + o);
    const event = f64x2.mul(count, v128.load(events + o));
    const late = f64x2.mul(shape, v128.load(exits + o));
    const early = f64x2.mul(shape, v128.load(entries + o));
    const atExit = f64x2.mul(count, v128.load(hazards + o));
    const before = isDelayed ? f64x2.mul(count, v128.load(entered + o)) : f64x2.splat(0);
    const residual = f64x2.sub(event, atExit);
    const exposure = f64x2.sub(atExit, before);
    const upper = f64x2.mul(atExit, late);
    const lower = f64x2.mul(before, early);
    v128.store(RESIDUALS + o, residual);
    v128.store(LINEAR + o, f64x2.add(event, f64x2.mul(residual, late)));
    v128.store(EXPOSURES + o, exposure);
    v128.store(EXPOSURES + o, f64x2.sub(upper, lower), COLUMN_BYTES);
    const squares = f64x2.sub(f64x2.mul(upper, late), f64x2.mul(lower, early));
    v128.store(EXPOSURES + o, f64x2.add(exposure, squares), 2 * COLUMN_BYTES);
  }
  for (let j = 0; j < termCount; j++) addScore(scores, start + j, dot(RESIDUALS, termColumn(j), rows));
  addScore(scores, shapeAt, dot(LINEAR, termColumn(0), rows));
  if (!information) return;
  for (let j = 0; j < termCount; j++) {
    multiply(PRODUCTS, EXPOSURES, termColumn(j));
    for (let l = 0; l <= j; l++)
      addInformation(information, start + j, start + l, dot(PRODUCTS, termColumn(l), rows));
    addInformation(information, shapeAt, start + j, dot(at(EXPOSURES, BATCH), termColumn(j), rows));
  }
  addInformation(information, shapeAt, shapeAt, dot(at(EXPOSURES, 2 * BATCH), termColumn(0), rows));
}

/**
 * Entry is a multinomial logit on a − ΣH. Adds its scores and the mean square of its slopes, and adds this component's
 * part of their mean to `means`, which has a column per parameter of the mixture.
 */
function addEntry(component: i32, means: usize, scores: usize, information: usize): void {
  const slopes = atEntry(componentCount, 0);
  const chances = atEntry(component, 0);
  for (let j = 0; j < shareTerms; j++) {
    copy(at(slopes, j * BATCH), termColumn(termCount + j), rows);
    addScore(scores, j, dot(COUNTS, termColumn(termCount + j), rows));
  }
  for (let cause = 0; cause < causeCount; cause++) {
    const start = causeStart(cause);
    const hazards = atEntry(component, 1 + cause);
    const shape = Math.exp(get(ownParameters(component), start + termCount));
    for (let j = 0; j < termCount; j++) multiply(at(slopes, (start + j) * BATCH), hazards, termColumn(j), -1);
    multiply(at(slopes, (start + termCount) * BATCH), hazards, dataColumn(1), -shape);
  }
  for (let j = 0; j < localSize; j++) {
    multiply(PRODUCTS, chances, at(slopes, j * BATCH));
    addScore(scores, j, -dot(PRODUCTS, WEIGHTS, rows));
    if (!information) continue;
    for (let slot = j * slotCount; slot < (j + 1) * slotCount; slot++)
      if (get(factors, slot) != 0)
        addScaled(at(means, getInt(places, slot) * BATCH), PRODUCTS, get(factors, slot), rows);
    multiply(PRODUCTS, PRODUCTS, WEIGHTS);
    for (let l = 0; l <= j; l++)
      addInformation(information, j, l, dot(PRODUCTS, at(slopes, l * BATCH), rows));
  }
}

function subtractSquaredMeans(information: usize, means: usize): void {
  for (let j = 0; j < parameterCount; j++) {
    multiply(PRODUCTS, at(means, j * BATCH), WEIGHTS);
    for (let l = 0, cell = j * parameterCount; l <= j; l++, cell++)
      set(information, cell, get(information, cell) - dot(PRODUCTS, at(means, l * BATCH), rows));
  }
}

/**
 * Returns the expected log-likelihood under the responsibilities in `table`. Unless they are 0, it adds to the `scores` of
 * the mixture's `size` parameters, and to the lower triangle of their Fisher `information`. `linkPlaces` and `linkFactors`
 * have `slots` values for each parameter of each component.
 */
export function addHazardMoments(
  data: usize,
  n: i32,
  causes: i32,
  q: i32,
  d: i32,
  components: i32,
  local: usize,
  work: usize,
  table: usize,
  width: i32,
  weights: usize,
  linkPlaces: usize,
  linkFactors: usize,
  slots: i32,
  size: i32,
  scores: usize,
  information: usize,
): f64 {
  begin(n, causes, q, d, components, local, work);
  slotCount = slots;
  parameterCount = size;
  const slopes = atEntry(components, 0);
  const means = at(slopes, localSize * BATCH);
  const needsMeans = d > 0 && information != 0;
  let expected: f64 = 0;
  for (let first = 0; first < n; first += BATCH) {
    startBatch(data, n, first);
    copy(WEIGHTS, at(weights, first), rows);
    if (needsMeans) clear(means, size * BATCH);
    for (let component = 0; component < components; component++) {
      leave(component);
      const cells = at(table, first * width + component);
      for (let i = 0; i < rows; i++) set(COUNTS, i, get(WEIGHTS, i) * get(cells, i * width));
      expected += dot(COUNTS, TERMS, rows);
      if (!scores) continue;
      places = linkPlaces + 4 * <usize>(component * localSize * slots);
      factors = at(linkFactors, component * localSize * slots);
      for (let cause = 0; cause < causes; cause++) addFollowUp(component, cause, scores, information);
      if (d > 0) addEntry(component, means, scores, information);
    }
    if (needsMeans) subtractSquaredMeans(information, means);
  }
  return expected;
}
