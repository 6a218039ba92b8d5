// The exports of kernels.wasm. Files in folders named `kernels` are AssemblyScript.
// Kernels may read and write a few hundred bytes past a buffer; ../wasm.ts pads every one.

export { editBam } from '../bam/kernels/edit'
export { scanBam } from '../bam/kernels/scan'
export { bamToSam, printQualities } from '../bam/kernels/to-sam'
export { carryMatches } from '../bgzf/kernels/carry'
export { writeDeflateBlock } from '../bgzf/kernels/emit'
export { inflate, sawStoredBlock } from '../bgzf/kernels/inflate'
export { findMatches } from '../bgzf/kernels/match'
export { samToJson } from '../ndjson/kernels/from-sam'
export { skimWire } from '../ndjson/kernels/skim'
export { jsonToSam } from '../ndjson/kernels/to-sam'
export { editSam } from '../sam/kernels/edit'
export { scanSam } from '../sam/kernels/scan'
export { samToBam } from '../sam/kernels/to-bam'
export { checksum } from './checksum'
export { useReferences } from './references'
export { reportAddress } from './report'

export function heapBase(): usize {
  return __heap_base
}
