// Lays pages out as a Parquet file: row groups of column chunks, and then the footer.
//
// Workers make the pages. split-columns.ts and tag-columns.ts cut a batch of SAM lines into columns, and
// encode-pages.ts encodes each, with its nulls (levels.ts) and its bounds (statistics.ts). The main thread
// adds them to a ParquetFile, whose schema (schema.ts) grows as new tags appear.
import { ByteWriter, ParquetWriter } from 'hyparquet-writer'
import { writePageHeader } from 'hyparquet-writer/src/datapage.js'
import type { Sink } from '../../io/output.js'
import type { Header } from '../../model/header.js'
import { MIB } from '../../util/limits.js'
import { sum } from '../../util/numbers.js'
import { type DataPage, nullPage, type PageBatch } from './encode-pages.js'
import { ParquetSchema } from './schema.js'
import { boundsOf } from './statistics.js'

type RowGroup = ParquetWriter['row_groups'][number]
type ChunkMetadata = NonNullable<RowGroup['columns'][number]['meta_data']>

/** A row group's size before compression. The pages of one group are held, compressed, until it is full. */
const ROW_GROUP_BYTES = 32 * MIB

export class ParquetFile {
  readonly schema = new ParquetSchema()
  private readonly out = new ByteWriter()
  /** Used only for the file's magic bytes, which its constructor writes, and for the footer. */
  private readonly frame = new ParquetWriter({ writer: this.out, schema: [] })
  private readonly groups: { rowCount: number; chunks: ChunkMetadata[] }[] = []
  private batches: { rowCount: number; pages: Map<string, DataPage> }[] = []
  private heldBytes = 0

  constructor(private readonly sink: Sink) {}

  async add({ rowCount, pages }: PageBatch): Promise<void> {
    if (rowCount === 0) return
    for (const { column } of pages) this.schema.include(column)
    this.batches.push({ rowCount, pages: new Map(pages.map((page) => [page.column.id, page])) })
    this.heldBytes += sum(pages, (page) => page.uncompressedSize)
    if (this.heldBytes >= ROW_GROUP_BYTES) await this.writeGroup()
  }

  async finish(header: Header): Promise<void> {
    if (this.batches.length > 0) await this.writeGroup()
    await this.writeLateColumns()
    const { frame, groups, schema } = this
    frame.schema = schema.elements()
    frame.num_rows = BigInt(sum(groups, (group) => group.rowCount))
    frame.row_groups = groups.map(({ rowCount, chunks }) => describeGroup(rowCount, chunks))
    frame.kvMetadata = [
      { key: 'sam_header', value: Array.from(header.lines, (line) => `${line}\n`).join('') },
      { key: 'sam_tags', value: JSON.stringify(schema.legend) },
    ]
    await frame.finish()
    await this.flush()
  }

  private async writeGroup(): Promise<void> {
    const chunks: ChunkMetadata[] = []
    for (const { column, path } of this.schema.columns.values()) {
      const pages = this.batches.map(
        ({ rowCount, pages }) => pages.get(column.id) ?? nullPage(column, rowCount),
      )
      chunks.push(await this.writeChunk(path, pages))
    }
    this.groups.push({ rowCount: sum(this.batches, (batch) => batch.rowCount), chunks })
    this.batches = []
    this.heldBytes = 0
  }

  /**
   * Every row group must have every column. So this writes an all-null chunk for each tag in the
   * groups that were written before the tag first appeared.
   */
  private async writeLateColumns(): Promise<void> {
    const columns = [...this.schema.columns.values()]
    for (const { rowCount, chunks } of this.groups) {
      for (const { column, path } of columns.slice(chunks.length)) {
        chunks.push(await this.writeChunk(path, [nullPage(column, rowCount)]))
      }
    }
  }

  private async writeChunk(path: string[], pages: DataPage[]): Promise<ChunkMetadata> {
    const start = this.out.offset
    for (const page of pages) {
      writePageHeader(this.out, {
        type: 'DATA_PAGE',
        uncompressed_page_size: page.uncompressedSize,
        compressed_page_size: page.bytes.length,
        data_page_header: {
          num_values: page.valueCount,
          encoding: 'PLAIN',
          definition_level_encoding: 'RLE',
          repetition_level_encoding: 'RLE',
        },
      })
      this.out.appendBytes(page.bytes)
    }
    await this.flush()
    const size = this.out.offset - start
    const saved = sum(pages, (page) => page.uncompressedSize - page.bytes.length)
    return {
      type: pages[0].column.type,
      path_in_schema: path,
      codec: 'SNAPPY',
      encodings: ['RLE', 'PLAIN'],
      num_values: BigInt(sum(pages, (page) => page.valueCount)),
      data_page_offset: BigInt(start),
      total_compressed_size: BigInt(size),
      total_uncompressed_size: BigInt(size + saved),
      statistics: joinStatistics(pages),
    }
  }

  private async flush(): Promise<void> {
    await this.sink.write(this.out.getBytes())
    this.out.index = 0
  }
}

function joinStatistics(pages: DataPage[]): ChunkMetadata['statistics'] {
  const parts = pages.flatMap((page) => page.statistics ?? [])
  if (parts.length === 0) return undefined
  const [min_value, max_value] = boundsOf(parts.flatMap(({ bounds }) => bounds)).map((bound) =>
    typeof bound === 'string' ? Buffer.from(bound, 'latin1') : bound,
  )
  return { min_value, max_value, null_count: BigInt(sum(parts, ({ nulls }) => nulls)) }
}

function describeGroup(rowCount: number, chunks: ChunkMetadata[]): RowGroup {
  return {
    num_rows: BigInt(rowCount),
    columns: chunks.map((chunk) => ({ file_offset: chunk.data_page_offset, meta_data: chunk })),
    total_byte_size: BigInt(sum(chunks, (chunk) => Number(chunk.total_uncompressed_size))),
    total_compressed_size: BigInt(sum(chunks, (chunk) => Number(chunk.total_compressed_size))),
  }
}
