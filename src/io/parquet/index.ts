// The flat columns of Parquet files.
import {
  type FileMetaData,
  type SchemaElement,
  type SchemaTree,
  parquetMetadata,
  parquetSchema,
} from 'hyparquet';
import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { sumOf } from '../../data/sum.js';
import { LevelCoder, type Levels } from '../../data/table.js';
import { DAY_MILLISECONDS } from '../../data/timestamps.js';
import { checkCells } from '../../data/to-table.js';
import { LacunaError } from '../../runtime/errors.js';
import { show } from '../../runtime/words.js';
import { Cursor } from '../declared/cursor.js';
import {
  type DataFile,
  type Declared,
  type TimeScale,
  damagedFile,
  unsupported,
} from '../declared/data-file.js';
import { checkExpansion } from '../limits.js';
import { startsWith, withoutLineEnd } from '../sniff.js';
import { hintsOf } from './hints.js';
import { type Decoder, pagesOf } from './pages.js';

// Times stay numbers here, as in the other formats.
const PARSERS = {
  ...DEFAULT_PARSERS,
  dateFromDays: Number,
  timestampFromMilliseconds: Number,
  timestampFromMicroseconds: (count: bigint) => Number(count / 1000n),
  timestampFromNanoseconds: (count: bigint) => Number(count / 1_000_000n),
  jsonFromBytes: (bytes: Uint8Array) => DEFAULT_PARSERS.stringFromBytes(bytes) as unknown,
};
const MILLISECONDS = { MILLIS: 1, MICROS: 1e-3, NANOS: 1e-6 };

function timeScaleOf({
  type,
  converted_type: older = '',
  logical_type: logical,
}: Omit<SchemaElement, 'converted_type'> & { converted_type?: string }): TimeScale | undefined {
  if (older === 'DATE' || logical?.type === 'DATE') return { kind: 'date', epoch: 0, unit: DAY_MILLISECONDS };
  if (type === 'INT96' || older.startsWith('TIMESTAMP') || logical?.type === 'TIMESTAMP')
    return { kind: 'moment', epoch: 0, unit: 1 };
  const unit =
    logical?.type === 'TIME'
      ? logical.unit
      : older === 'TIME_MILLIS'
        ? 'MILLIS'
        : older === 'TIME_MICROS' && 'MICROS';
  return unit ? { kind: 'clock', epoch: 0, unit: MILLISECONDS[unit] } : undefined;
}

/** What a column holds, if that does not fit in a cell. */
function deepKind({ element, children }: SchemaTree): string | undefined {
  return children.length > 0 || element.repetition_type === 'REPEATED'
    ? 'lists or records'
    : /^(BSON|INTERVAL|GEO\w+)$/.exec(element.converted_type ?? element.logical_type?.type ?? '')?.[0];
}

/** Each leaf of the schema has its own chunk in a group of rows. */
const leafCount = ({ children }: SchemaTree): number => sumOf(children.map(leafCount)) || 1;

/** The columns that can be read, each with the position of its chunk, and a warning for every other. */
function flatColumns({ children }: SchemaTree) {
  let leaves = 0;
  const all = children.map((tree) => ({ tree, leaf: (leaves += leafCount(tree)) - 1, kind: deepKind(tree) }));
  const [flat, deep] = [all.filter(({ kind }) => !kind), all.filter(({ kind }) => kind)];
  if (flat.length === 0 && deep.length > 0)
    throw unsupported(
      `a Parquet file whose column ${show(deep[0].tree.element.name)} holds ${deep[0].kind}`,
      'Write it with that column flattened',
    );
  const warnings = deep.map(({ tree, kind }) => ({
    code: 'column-set-aside' as const,
    message: `Column ${show(tree.element.name)} was set aside: it holds ${kind}. To use it, write the file with it flattened.`,
  }));
  return { flat, warnings };
}

const UTF8 = new TextDecoder();
const isSafe = (value: unknown) =>
  typeof value === 'number' || (typeof value === 'bigint' && Number.isSafeInteger(Number(value)));
const asText = (value: NonNullable<unknown>) =>
  value instanceof Uint8Array
    ? UTF8.decode(value)
    : typeof value === 'boolean'
      ? String(value).toUpperCase()
      : (value as string | bigint).toString();

/** Numbers, unless some value is none, as a whole number is not that a double cannot hold. A duration is in days. */
function gather(
  file: Cursor,
  pages: () => Iterable<ArrayLike<unknown>>,
  rowCount: number,
  perDay: number | undefined,
): Float64Array | Levels {
  const isNumber = perDay ? (value: unknown) => value !== null : isSafe;
  const each = (take: (value: NonNullable<unknown> | null, row: number) => boolean) => {
    let row = 0;
    for (const page of pages()) {
      for (let at = 0; at < page.length; at++) {
        const value = page[at];
        if (value === undefined) throw file.damaged('a value is not in its dictionary');
        if (!take(value, row++)) return false;
      }
    }
    return true;
  };
  const values = new Float64Array(rowCount);
  const allNumbers = each((value, row) => {
    values[row] = isNumber(value) ? Number(value) / (perDay ?? 1) : NaN;
    return value === null || isNumber(value);
  });
  if (allNumbers) return values;
  const [coder, codes] = [new LevelCoder(), new Int32Array(rowCount)];
  each((value, row) => (codes[row] = coder.code((value !== null && asText(value)) || null)) >= -1);
  return { levels: coder.levels, codes };
}

/** Whole numbers that never repeat. */
const isKey = (cells: Declared['cells']) =>
  cells instanceof Float64Array && cells.every(Number.isInteger) && new Set(cells).size === cells.length;

function readColumns(file: Cursor, metadata: FileMetaData): DataFile {
  const schema = parquetSchema(metadata);
  const groups = metadata.row_groups.map(({ columns, num_rows: rows }) => ({ columns, rows: Number(rows) }));
  const rowCount = sumOf(groups.map(({ rows }) => rows));
  const { flat, warnings } = flatColumns(schema);
  if (
    groups.some(({ rows }) => !(rows >= 0)) ||
    (metadata.num_rows > 0 && Number(metadata.num_rows) !== rowCount)
  )
    throw file.damaged('its groups of rows do not add up');
  checkCells(rowCount, schema.children.length);
  const sizes = groups.flatMap(({ columns }) =>
    columns.map(({ meta_data: meta }) => Math.abs(Number(meta?.total_uncompressed_size ?? 0))),
  );
  checkExpansion(file.bytes.length, Math.max(sumOf(sizes), rowCount * schema.children.length));

  const hints = hintsOf(metadata);
  const columns = flat.map(({ tree, leaf }): Declared => {
    const { element } = tree;
    const { name } = element;
    const { perDay, ordered, index } = hints.get(name) ?? {};
    const order = new Set<string>();
    const onDictionary = (entries: ArrayLike<NonNullable<unknown>>) => {
      if (ordered) for (const entry of Array.from(entries)) order.add(asText(entry));
    };
    function* pages() {
      for (const { columns: chunks, rows } of groups) {
        const chunk = chunks.at(leaf)?.meta_data;
        if (!chunk || chunks[leaf].file_path)
          throw unsupported('a Parquet file with columns that are encrypted, or in other files');
        const decoder: Decoder = {
          pathInSchema: tree.path,
          type: chunk.type,
          element,
          schemaPath: [schema, tree],
          codec: 'UNCOMPRESSED',
          parsers: PARSERS,
        };
        yield* pagesOf(file, chunk, decoder, rows, onDictionary);
      }
    }
    const cells = gather(file, pages, rowCount, perDay);
    return {
      name,
      label: perDay ? `${name} in days` : undefined,
      cells,
      order: ordered ? [...order] : undefined,
      time: perDay ? undefined : timeScaleOf(element),
      rounding: element.type === 'FLOAT' ? Math.fround : undefined,
      rowNames: index === 'unnamed' || (index === 'named' && !perDay && isKey(cells)),
    };
  });
  const durations = columns.filter(({ name }) => hints.get(name)?.perDay);
  const notes = durations.map(({ name }) => `duration ${show(name)} in days`);
  return { format: 'Parquet', rowCount, columns, notes, warnings };
}

export function readParquet(contents: Uint8Array): DataFile {
  const bytes = withoutLineEnd(contents);
  const file = new Cursor(bytes, 'Parquet');
  if (startsWith(bytes, 'PARE', bytes.length - 4)) throw unsupported('an encrypted Parquet file');
  const footer = file.seek(bytes.length - 8).unsigned(4);
  file.expect('PAR1');
  try {
    const tail = new Uint8Array(file.seek(bytes.length - 8 - footer).take(footer + 8));
    return readColumns(file, parquetMetadata(tail.buffer, { geoparquet: false }));
  } catch (cause) {
    throw cause instanceof LacunaError
      ? cause
      : damagedFile('Parquet', `it cannot be decoded (${(cause as Error).message})`, cause);
  }
}
