// What an editor shows of the built declarations.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import ts from 'typescript';
import { afterAll, expect, test } from 'vitest';
import { inProject } from '../support/data.js';

const ENTRIES = ['index', 'io/index', 'report/index'].map((entry) => inProject(`dist/types/${entry}.d.ts`));
const folder = mkdtempSync(join(tmpdir(), 'lacuna-editor-'));
const userFile = join(folder, 'user.mts');
writeFileSync(
  userFile,
  `import { latentClasses } from ${JSON.stringify(ENTRIES[0].replace(/d\.ts$/, 'js'))};
const { warnings } = await latentClasses([], { samplingWeigths: 'w' });
warnings.some(({ code }) => code === 'no-structure');
warnings.some(({ code }) => code === 'no-structur');
`,
);
afterAll(() => rmSync(folder, { recursive: true }));

const program = ts.createProgram([...ENTRIES, userFile], {
  strict: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  types: [],
});
const checker = program.getTypeChecker();

/** Every option of an exported function, or of an exported object of functions. */
function optionsIn(symbol, path) {
  const type = checker.getTypeOfSymbol(symbol);
  const signatures = type.getCallSignatures();
  if (signatures.length === 0)
    return path.includes('.') || type.getConstructSignatures().length > 0
      ? []
      : type.getProperties().flatMap((member) => optionsIn(member, `${path}.${member.name}`));
  return signatures
    .flatMap((signature) => signature.parameters.filter(({ name }) => name === 'options'))
    .flatMap((parameter) => checker.getTypeOfSymbol(parameter).getNonNullableType().getProperties())
    .map((option) => ({
      name: `${path}: ${option.name}`,
      help: ts.displayPartsToString(option.getDocumentationComment(checker)),
      default: ts.displayPartsToString(option.getJsDocTags().find(({ name }) => name === 'default')?.text),
    }));
}

const options = ENTRIES.flatMap((entry) =>
  checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))
    .flatMap((symbol) => optionsIn(checker.getAliasedSymbol(symbol), symbol.name)),
);

test('every option has its help', () => {
  expect(options.length).toBeGreaterThan(500);
  expect(options.filter(({ help }) => help === '').map(({ name }) => name)).toEqual([]);
});

test.each([
  ['latentClasses: seed', '1'],
  ['miKMeans: imputations', '20'],
  ['simulate.trial: missing', '0'],
  ['report: reference', "the result's"],
  ['rubinsRules: confidence', '0.95'],
])('%s shows its default', (name, value) => {
  expect(options.find((option) => option.name === name).default).toBe(value);
});

test('a misspelled option or warning code gives a short error that names it', () => {
  const errors = program
    .getSemanticDiagnostics(program.getSourceFile(userFile))
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'));
  expect(errors).toEqual([
    expect.stringMatching(
      /'samplingWeigths' does not exist in type 'LatentClassesOptions'. Did you mean to write 'samplingWeights'/,
    ),
    expect.stringMatching(/'WarningCode' and '"no-structur"' have no overlap/),
  ]);
});
