import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

// A folder of src/ may import from its own layer and those below it.
const LAYERS = [
  ['cli', 'page'],
  ['io', 'report'],
  ['replicate', 'short-form'],
  ['inspect', 'predict'],
  ['methods'],
  ['summary'],
  ['imputed-clustering', 'longitudinal'],
  ['outcome', 'saved-model', 'verdict'],
  ['drawing'],
  ['result'],
  ['impute', 'cluster', 'mixture', 'validate', 'structure', 'synthesize', 'simulate'],
  ['prepare'],
  ['checks'],
  ['statistics'],
  ['data'],
  ['runtime'],
];

function importsOf(folder, above) {
  const patterns = [];
  if (above.length > 0)
    patterns.push({ regex: `^(\\.\\./)+(${above.join('|')})/`, message: 'Imports point down the layers.' });
  if (folder !== 'cli')
    patterns.push({ group: ['node:*'], message: 'The library must run in browsers too.' });
  if (folder !== 'runtime') {
    patterns.push({
      regex: 'as-bind|seedrandom|runtime/(kernels|generated)',
      message: 'Only runtime/ touches these.',
    });
  }
  if (folder !== 'report' && folder !== 'drawing') {
    patterns.push({
      regex: '/drawing/',
      allowTypeImports: true,
      message: 'Only lacuna/report loads the code that draws.',
    });
  }
  return {
    files: [`src/${folder}/**/*.{ts,tsx}`],
    rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
  };
}

const ENGINE_DEPENDENT =
  'exp expm1 log log1p log2 log10 pow cbrt hypot sin cos tan tanh atan atan2 random'.split(' ');

export default ts.config(
  { ignores: ['dist/', 'build/', 'src/runtime/generated/'] },
  js.configs.recommended,
  { files: ['**/*.{js,cjs}'], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['assembly/**/*.ts', 'test/**/*.ts'],
    extends: [ts.configs.recommended],
  },
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [ts.configs.recommendedTypeChecked, ts.configs.strict],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      eqeqeq: 'error',
      'no-restricted-properties': [
        'error',
        ...ENGINE_DEPENDENT.map((property) => ({
          object: 'Math',
          property,
          message: 'Use runtime/elementary or runtime/random.',
        })),
        ...['localeCompare', 'toLocaleString'].map((property) => ({
          property,
          message: 'No result may depend on the locale.',
        })),
      ],
      'no-restricted-syntax': [
        'error',
        { selector: "BinaryExpression[operator='**']", message: 'Its last bit differs between engines.' },
      ],
    },
  },
  ...LAYERS.flatMap((layer, depth) =>
    layer.map((folder) => importsOf(folder, LAYERS.slice(0, depth).flat())),
  ),
);
