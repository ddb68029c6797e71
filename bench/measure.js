// Measures one contender of one case, and prints the figures as JSON. With no contender, it prepares the case's inputs.
import { cases } from './cases/index.js';

const [caseName, contenderName] = process.argv.slice(2);
const { contenders } = cases.find(({ name }) => name === caseName);
if (contenderName === undefined) {
  for (const { prepare } of contenders) prepare?.();
} else {
  const figures = await contenders.find(({ name }) => name === contenderName).run();
  console.log(JSON.stringify({ megabytes: (process.resourceUsage().maxRSS * 1024) / 1e6, ...figures }));
}
