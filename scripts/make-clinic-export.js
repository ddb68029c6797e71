// Prints clinic-export.csv: simulated patients of three kinds, with the faults of a real export.
import alea from 'seedrandom/lib/alea.js';

const uniform = alea('clinic export');
const normal = () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
const orGap = (chance, value) => (uniform() < chance ? '' : value);
const decimal = (value, digits) => value.toFixed(digits).replace('.', ',');
const KINDS = [
  { fev1: 70, crp: 0.3, bmi: 26, breathless: 0.8, flares: 0.4, heart: 0.15, hazard: 0.04 },
  { fev1: 38, crp: 0.9, bmi: 22, breathless: 2.3, flares: 2.4, heart: 0.2, hazard: 0.13 },
  { fev1: 60, crp: 2.1, bmi: 33, breathless: 1.7, flares: 1, heart: 0.65, hazard: 0.08 },
];

console.log('Lung clinic, export of baseline visits\n');
console.log('Patient;Age;Sex;Smoker;Cigarettes;FEV1;CRP;BMI;Breathless;Flares;Heart disease;Years;Status');
for (let patient = 1; patient <= 900; patient++) {
  const draw = uniform();
  const group = Number(draw > 0.48) + Number(draw > 0.78);
  const kind = KINDS[group];
  const age = Math.round(64 + 3 * Math.sign(group) + 8 * normal());
  const smokes = uniform() < [0.3, 0.55, 0.3][group];
  const crp = Math.exp(kind.crp + 0.75 * normal());
  let flares = 0;
  for (let time = -Math.log(uniform()); time < kind.flares; time -= Math.log(uniform())) flares++;
  const death = -Math.log(uniform()) / (kind.hazard * Math.exp(0.04 * (age - 65)));
  const end = 4 + 5 * uniform();
  const bmi = kind.bmi + 3.2 * normal();
  const cells = [
    `P${String(patient).padStart(4, '0')}`,
    orGap(0.03, age),
    uniform() < 0.55 ? 'M' : 'F',
    smokes ? 'yes' : 'no',
    smokes ? Math.round(5 + 25 * uniform()) : '',
    orGap(0.12, Math.round(kind.fev1 + 10 * normal())),
    orGap(0.2, crp < 0.5 ? '<0,5' : decimal(crp, 1)),
    patient === 212 ? decimal(10 * bmi, 0) : orGap(0.08, decimal(bmi, 1)),
    uniform() < 0.05 ? 9 : Math.max(0, Math.min(4, Math.round(kind.breathless + 0.9 * normal()))),
    orGap(0.05, flares),
    uniform() < kind.heart ? 'yes' : 'no',
    decimal(Math.min(death, end), 2),
    death < end ? 'dead' : 'alive',
  ];
  console.log(cells.join(';'));
}
