// The build bundles src/report/calculator/script.ts into this text.
export { calculatorHash, calculatorScript } from './generated/calculator.js';
