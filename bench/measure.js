// Measures one contender of one case, and prints the figures as JSON.
import { cases } from './cases/index.js';

const [caseName, contenderName] = process.argv.slice(2);
const { run } = cases
  .find(({ name }) => name === caseName)
  .contenders.find(({ name }) => name === contenderName);
const figures = await run();
console.log(JSON.stringify({ megabytes: (process.resourceUsage().maxRSS * 1024) / 1e6, ...figures }));
