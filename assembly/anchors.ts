// A subject's trajectory as four numbers: how far they lie above the others around each of four times.
import { at, clear, get, getInt, set } from './lanes';

// In working time, which reaches 1 on one side.
const ANCHORS = memory.data<f64>([-0.75, -0.25, 0.25, 0.75]);
const WIDTH: f64 = 0.35;
// A subject who was not seen near an anchor is taken to be average there.
const PRIOR_WEIGHT: f64 = 0.1;
const NEARNESS = memory.data(32);
const MEANS = memory.data(32);
// Per anchor, a weighted sum and then its weight.
const SUMS = memory.data(64);

function findNearness(time: f64): void {
  for (let a = 0; a < 4; a++) {
    const distance = (time - get(ANCHORS, a)) / WIDTH;
    const flat = 1 / (1 + distance * distance);
    set(NEARNESS, a, flat * flat * flat);
  }
}

function addToSums(value: f64): void {
  for (let a = 0; a < 4; a++) {
    set(SUMS, 2 * a, get(SUMS, 2 * a) + get(NEARNESS, a) * value);
    set(SUMS, 2 * a + 1, get(SUMS, 2 * a + 1) + get(NEARNESS, a));
  }
}

function usualValue(): f64 {
  let sum: f64 = 0;
  let weight: f64 = 0;
  for (let a = 0; a < 4; a++) {
    sum += get(NEARNESS, a) * get(MEANS, a);
    weight += get(NEARNESS, a);
  }
  return sum / weight;
}

/** Subject i's visits run from starts[i] to starts[i + 1] (i32). `out` is anchors × subjects. */
export function anchoredLevels(
  starts: usize,
  subjects: i32,
  times: usize,
  center: f64,
  scale: f64,
  values: usize,
  out: usize,
): void {
  clear(SUMS, 8);
  for (let visit = 0; visit < getInt(starts, subjects); visit++) {
    findNearness((get(times, visit) - center) / scale);
    addToSums(get(values, visit));
  }
  for (let a = 0; a < 4; a++) set(MEANS, a, get(SUMS, 2 * a) / get(SUMS, 2 * a + 1));
  for (let i = 0; i < subjects; i++) {
    clear(SUMS, 8);
    for (let visit = getInt(starts, i); visit < getInt(starts, i + 1); visit++) {
      findNearness((get(times, visit) - center) / scale);
      addToSums(get(values, visit) - usualValue());
    }
    for (let a = 0; a < 4; a++)
      set(at(out, a * subjects), i, get(SUMS, 2 * a) / (PRIOR_WEIGHT + get(SUMS, 2 * a + 1)));
  }
}
