import { readFileSync, readdirSync } from 'node:fs';
import { inProject } from './data.js';

export const pages = [
  'README.md',
  ...readdirSync(inProject('docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];
export const textOf = (page) => readFileSync(inProject(page), 'utf8');
