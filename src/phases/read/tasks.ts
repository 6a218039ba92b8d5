// The tasks of the first pass: inflate, check, and write a row of facts for each record.
import { inflateBlocks } from '../../formats/bgzf/inflate-blocks.js'
import { damagedBlock } from '../../formats/bgzf/split-blocks.js'
import { type Scan, scanInto, type ScanOptions } from '../../formats/records/scan.js'
import { borrowCopy } from '../../io/buffer-pool.js'
import { type ReferenceTable, startTask } from '../../kernels/binding/wasm.js'
import type { Job } from '../../run/queue.js'

export interface ScanJob extends Job, ScanOptions {
  aliases?: ReferenceTable
}

export interface InflateJob extends Job {
  /** `bytes` are whole BGZF blocks, from this position of this input. */
  name: string
  position: number
  /** If this is given, the inflated content is also scanned as BAM records. */
  referenceCount?: number
}

export const scanTask = {
  name: 'scan',
  run(job: ScanJob): { bytes: Uint8Array; scan: Scan; checksum: number } {
    const wasm = startTask(job.aliases)
    const records = { at: wasm.copyIn(job.bytes), length: job.bytes.length }
    const checksum = job.format === 'sam' ? wasm.kernels.checksum(records.at, records.length) : 0
    return { ...scanInto(job.bytes, wasm, records, job), checksum }
  },
}

export const inflateTask = {
  name: 'inflate',
  run(job: InflateJob): { bytes: Uint8Array; scan?: Scan; checksums: number[] } {
    const { name, position, referenceCount } = job
    const wasm = startTask()
    const compressed = { at: wasm.copyIn(job.bytes), length: job.bytes.length }
    const { content, blocks } = inflateBlocks(wasm, compressed, {
      keepMatches: false,
      checkCrc: true,
      damaged: (offset, cause) => damagedBlock(name, position + offset, cause),
    })
    const checksums = blocks.map(({ compressed: { at, length } }) =>
      wasm.kernels.checksum(at, length),
    )
    const bytes = borrowCopy(wasm.slice(content), job.bytes)
    if (referenceCount === undefined) return { bytes, checksums }
    return { ...scanInto(bytes, wasm, content, { format: 'bam', referenceCount }), checksums }
  },
}
