import alea from 'seedrandom/lib/alea.js';

export function draws(name) {
  const uniform = alea(name);
  const between = (low, high) => low + (high - low) * uniform();
  const whole = (low, high) => Math.floor(between(low, high + 1));
  const normal = () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
  const poisson = (rate) => {
    let count = 0;
    for (let time = -Math.log(1 - uniform()); time < rate; time -= Math.log(1 - uniform())) count++;
    return count;
  };
  const logBetween = (low, high) => Math.round(Math.exp(between(Math.log(low), Math.log(high))));
  const gamma = (shape) => {
    if (shape < 1) return gamma(shape + 1) * uniform() ** (1 / shape);
    for (const d = shape - 1 / 3; ;) {
      const z = normal();
      const v = (1 + z / Math.sqrt(9 * d)) ** 3;
      if (v > 0 && Math.log(uniform()) < (z * z) / 2 + d - d * v + d * Math.log(v)) return d * v;
    }
  };
  return { gamma, uniform, between, whole, normal, poisson, logBetween };
}

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
