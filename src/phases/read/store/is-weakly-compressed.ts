// Detects weak compression, by compressing a few blocks afresh. Which blocks depends only on the input.
// It matters because BAM output reuses the deflate matches of BAM input, and would be as large. Level 1
// is weak, and so is the BAM that samtools makes for us from CRAM.
import { BlockWriter } from '../../../formats/bgzf/block-writer.js'
import { startTask } from '../../../kernels/binding/wasm.js'
import { reloadBam, type Span, type StoredFile } from './reload.js'

const SAMPLED_SPANS = 4

/**
 * The limit on the input's compressed size divided by the size that our deflate gives. On real and
 * simulated reads, levels 1 to 3 of zlib and of samtools give 1.04 to 1.26, and level 5 gives at
 * most 1.01.
 */
const MAX_SIZE_RATIO = 1.035

export function isWeaklyCompressed(spans: readonly Span[], file: StoredFile): boolean {
  const count = Math.min(SAMPLED_SPANS, spans.length)
  let inputSize = 0
  let freshSize = 0
  for (let i = 0; i < count; i++) {
    const wasm = startTask()
    const span = spans[Math.floor(((i + 0.5) * spans.length) / count)]
    const { blocks } = reloadBam(wasm, span, file)
    const { compressed, content } = blocks[blocks.length >> 1]
    const writer = new BlockWriter(wasm, content.length)
    writer.deflate(content)
    inputSize += compressed.length
    freshSize += writer.written.length
  }
  return inputSize > MAX_SIZE_RATIO * freshSize
}
