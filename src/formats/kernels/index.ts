// The exports of kernels.wasm. Files in folders named `kernels` are AssemblyScript.
// Kernels may read and write a few hundred bytes past a buffer; ../wasm.ts pads every one.

export { editBam } from '../bam/kernels/edit'
export { scanBam } from '../bam/kernels/scan'
export { bamToSam } from '../bam/kernels/to-sam'
export { carryMatches } from '../bgzf/kernels/carry'
export { writeDeflateBlock } from '../bgzf/kernels/emit'
export { inflate, sawStoredBlock } from '../bgzf/kernels/inflate'
export { editSam } from '../sam/kernels/edit'
export { scanCigar, scanQualities, scanSam } from '../sam/kernels/scan'
export { samToBam } from '../sam/kernels/to-bam'
export { useReferences } from './references'
export { reportAddress } from './report'
export { identify } from './row'

export function heapBase(): usize {
  return __heap_base
}
