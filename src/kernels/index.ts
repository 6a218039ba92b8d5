// The exports of kernels.wasm. All of this folder but binding/ is AssemblyScript.
// Kernels may read and write a few hundred bytes past a buffer; binding/wasm.ts pads every one.

export { editBam } from './bam/edit'
export { scanBam } from './bam/scan'
export { bamToSam, printQualities } from './convert/bam-to-sam'
export { carryMatches } from './bgzf/carry'
export { writeDeflateBlock } from './bgzf/emit'
export { inflate, sawStoredBlock } from './bgzf/inflate'
export { findMatches } from './bgzf/match'
export { samToJson } from './ndjson/from-sam'
export { scanWire } from './ndjson/scan'
export { jsonToSam } from './ndjson/to-sam'
export { editSam } from './sam/edit'
export { scanSam } from './sam/scan'
export { samToBam } from './convert/sam-to-bam'
export { checksum } from './common/checksum'
export { useAliases, useReferences } from './common/references'
export { reportAddress } from './common/report'

export function heapBase(): usize {
  return __heap_base
}
