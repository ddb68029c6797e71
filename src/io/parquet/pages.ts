// A column's values, page by page. hyparquet decodes them, but believes every length that it reads, so those that
// decide how much memory is taken are checked first.
import type { ColumnMetaData, PageHeader } from 'hyparquet';
import {
  decompressBrotli,
  decompressGzip,
  decompressLz4,
  decompressLz4Raw,
  decompressZstd,
} from 'hyparquet-compressors';
import { parquetHeader, readPage } from 'hyparquet/src/column.js';
import { convert } from 'hyparquet/src/convert.js';
import { decompressPage } from 'hyparquet/src/datapage.js';
import { readVarInt } from 'hyparquet/src/thrift.js';
import { crc32 } from '../crc32.js';
import type { Cursor } from '../declared/cursor.js';
import { unsupported } from '../declared/data-file.js';

export type Decoder = Parameters<typeof readPage>[2];

const COMPRESSORS = {
  GZIP: decompressGzip,
  BROTLI: decompressBrotli,
  ZSTD: (input: Uint8Array) => decompressZstd(input),
  LZ4: decompressLz4,
  LZ4_RAW: decompressLz4Raw,
};
// A writer may round its last run up.
const SPARE_VALUES = 1024;

/** Runs of one value, or of packed groups of eight, must not give far more than `count` values. */
function checkRuns(runs: Cursor, width: number, count: number): void {
  const reader = { view: runs.view, offset: 0 };
  for (let seen = 0; seen < count && reader.offset < runs.bytes.length;) {
    const header = readVarInt(reader);
    const length = header >>> 1;
    seen += header & 1 ? 8 * length : length;
    reader.offset += header & 1 ? length * width : Math.ceil(width / 8);
    if (seen > count + SPARE_VALUES) throw runs.damaged('a page has more values than it declares');
  }
}

function checkValues(
  page: Cursor,
  { data_page_header: first, data_page_header_v2: second }: PageHeader,
  { element }: Decoder,
): void {
  const { num_values: count, encoding } = first ?? second ?? { num_values: 0, encoding: 'PLAIN' };
  if (second)
    checkRuns(
      page.within(page.skip(second.repetition_levels_byte_length).take(second.definition_levels_byte_length)),
      1,
      count,
    );
  else if (element.repetition_type === 'OPTIONAL')
    checkRuns(page.within(page.take(page.unsigned(4))), 1, count);
  if (page.left === 0 || !/RLE|DICTIONARY/.test(encoding)) return;
  const width = element.type === 'BOOLEAN' ? 1 : page.unsigned(1);
  checkRuns(page.within(page.skip(element.type === 'BOOLEAN' ? 4 : 0).take(page.left)), width, count);
}

function unpacked(
  packed: Uint8Array,
  { uncompressed_page_size: size, data_page_header_v2: second }: PageHeader,
  { codec }: ColumnMetaData,
): Uint8Array {
  if (!second) return decompressPage(packed, size, codec, COMPRESSORS);
  const levels = second.repetition_levels_byte_length + second.definition_levels_byte_length;
  if (second.is_compressed === false || size === levels) return packed;
  const whole = new Uint8Array(size);
  whole.set(packed.subarray(0, levels));
  whole.set(decompressPage(packed.subarray(levels), size - levels, codec, COMPRESSORS), levels);
  return whole;
}

export function* pagesOf(
  file: Cursor,
  chunk: ColumnMetaData,
  decoder: Decoder,
  rows: number,
  onDictionary: (entries: ArrayLike<NonNullable<unknown>>) => void,
): Generator<ArrayLike<unknown>> {
  if (chunk.codec === 'LZO')
    throw unsupported('a Parquet file compressed by LZO', 'Write it with snappy or zstd');
  const { dictionary_page_offset: dictionaryAt = 0n, data_page_offset: dataAt } = chunk;
  file.seek(Number(dictionaryAt > 0 && (dictionaryAt < dataAt || dataAt === 0n) ? dictionaryAt : dataAt));
  let dictionary: Parameters<typeof readPage>[3];
  for (let left = rows; left > 0;) {
    const reader = { view: file.view, offset: file.at };
    const header = parquetHeader(reader);
    const packed = file.seek(reader.offset).take(header.compressed_page_size);
    const { uncompressed_page_size: size, dictionary_page_header: entries, crc } = header;
    const count = (header.data_page_header ?? header.data_page_header_v2)?.num_values ?? 0;
    if (crc !== undefined && (crc32(packed) | 0) !== crc) throw file.damaged('a page fails its checksum');
    if (!(
      count >= 0 &&
      count <= left &&
      size >= 0 &&
      size <= chunk.total_uncompressed_size &&
      (entries?.num_values ?? 0) <= 8 * size
    ))
      throw file.damaged('a page is larger than its column');
    if (header.type === 'INDEX_PAGE') continue;
    const page = file.within(unpacked(packed, header, chunk));
    if (!entries) checkValues(page, header, decoder);
    const plain = {
      ...header,
      compressed_page_size: page.bytes.length,
      uncompressed_page_size: page.bytes.length,
    };
    const { data = [] } = readPage({ view: page.view, offset: 0 }, plain, decoder, dictionary, undefined, 0);
    if (entries) onDictionary((dictionary = convert(data, decoder)));
    else if (data.length !== count) throw file.damaged('a page has fewer values than it declares');
    else yield data;
    left -= count;
  }
}
