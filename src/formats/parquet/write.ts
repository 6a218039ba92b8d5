import { ByteWriter, ParquetWriter, type SchemaElement } from 'hyparquet-writer'
import { returnBuffer } from '../../io/buffer-pool.js'
import type { Sink } from '../../io/output.js'
import { Row } from '../../kernels/binding/abi.js'
import { startTask } from '../../kernels/binding/wasm.js'
import { endOf } from '../../model/alignment.js'
import type { Header } from '../../model/header.js'
import type { AlignmentLine } from '../../model/lines.js'
import { MIB } from '../../util/limits.js'
import { decodeText } from '../../util/text.js'
import { scanInto } from '../records/scan.js'
import { parseRecord } from '../sam/fields.js'
import { TagColumns, TEXT } from './tag-columns.js'

/** A row group is measured as SAM text, and takes about 30 times that in memory while it is encoded. */
function rowGroupBytes(memory: number): number {
  return Math.min(Math.max(memory / 64, MIB), 32 * MIB)
}

const INT32 = { type: 'INT32' } as const

const COLUMNS: [string, Partial<SchemaElement>, (line: AlignmentLine) => unknown][] = [
  ['qname', TEXT, (line) => line.qname],
  ['flag', INT32, (line) => line.flag],
  ['rname', TEXT, (line) => line.rname],
  ['pos', INT32, (line) => line.pos],
  ['mapq', INT32, (line) => line.mapq],
  ['cigar', TEXT, (line) => line.cigar],
  ['rnext', TEXT, (line) => (line.rnext === '=' ? line.rname : line.rnext)],
  ['pnext', INT32, (line) => line.pnext],
  ['tlen', INT32, (line) => line.tlen],
  ['seq', TEXT, (line) => line.seq],
  ['qual', TEXT, (line) => line.qual],
  [
    'end',
    { type: 'INT64', repetition_type: 'OPTIONAL' },
    ({ end }) => (end === null ? null : BigInt(end!)),
  ],
]

/** Statistics let a query skip groups. Those of every group stay in memory until the end. */
const COLUMNS_WITH_STATISTICS = ['rname', 'pos', 'end']

/** `samText` is read twice: a schema comes first, and the last record may bring a new tag. */
export async function writeParquet(
  header: Header,
  samText: () => AsyncIterable<Uint8Array>,
  sink: Sink,
  memory: number,
): Promise<void> {
  const tags = new TagColumns()
  for await (const chunk of samText()) for (const line of linesOf(chunk)) tags.notice(line)

  const columns = tags.isEmpty
    ? COLUMNS
    : [...COLUMNS, ['tags', {}, (line) => tags.valuesOf(line)] satisfies (typeof COLUMNS)[0]]
  const bytes = new ByteWriter()
  const writer = new ParquetWriter({
    writer: bytes,
    schema: [
      { name: 'alignment', num_children: columns.length },
      ...COLUMNS.map(([name, type]): SchemaElement => ({
        name,
        repetition_type: 'REQUIRED',
        ...type,
      })),
      ...(tags.isEmpty ? [] : tags.schema()),
    ],
    kvMetadata: [
      { key: 'sam_header', value: header.lines.map((line) => `${line}\n`).join('') },
      { key: 'sam_tags', value: JSON.stringify(tags.legend()) },
    ],
  })

  let group: AlignmentLine[] = []
  let groupBytes = 0
  const flush = async (): Promise<void> => {
    await sink.write(bytes.getBytes())
    bytes.index = 0
  }
  const writeGroup = async (): Promise<void> => {
    const columnData = columns.map(([name, , valueOf]) => {
      const statistics = COLUMNS_WITH_STATISTICS.includes(name)
      return { name, data: group.map(valueOf), statistics, offsetIndex: false }
    })
    await writer.write({ columnData, rowGroupSize: group.length || 1 })
    group = []
    groupBytes = 0
    await flush()
  }

  for await (const chunk of samText()) {
    groupBytes += chunk.length
    for (const line of linesOf(chunk)) group.push(line)
    if (groupBytes >= rowGroupBytes(memory)) await writeGroup()
  }
  await writeGroup()
  await writer.finish()
  await flush()
}

/** Uses up a borrowed chunk of SAM text. */
function* linesOf(chunk: Uint8Array): Generator<AlignmentLine> {
  const wasm = startTask()
  const text = { at: wasm.copyIn(chunk), length: chunk.length }
  const { bytes, scan } = scanInto(chunk, wasm, text, { format: 'sam', referenceCount: 0 })
  const whole = Buffer.from(bytes.buffer)
  for (let i = 0, row = scan.rowsAt; i < scan.count; i++, row += Row.Bytes) {
    const start = whole.readUInt32LE(row + Row.Start)
    const record = whole.subarray(start, start + whole.readUInt32LE(row + Row.Size))
    const line = parseRecord(decodeText(record), i, 'exact')
    const referenceLength = whole.readUInt32LE(row + Row.ReferenceLength)
    const isPlaced = whole[row + Row.IsPlaced] === 1
    line.end = endOf({ flag: line.flag, pos: line.pos, isPlaced, referenceLength })
    yield line
  }
  returnBuffer(bytes)
}
