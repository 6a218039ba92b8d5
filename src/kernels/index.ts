// The exports of kernels.wasm. A kernel is a WebAssembly function that works on raw bytes. Everything
// in this folder is AssemblyScript, except binding/, which loads the kernels and gives their types.
//
// sam/ and bam/ check records and write facts about each, convert/ turns one format into the other,
// bgzf/ inflates and deflates, ndjson/ reads and writes the stages' lines, and parquet/ fills pages.
// rows/ finds the rows that belong together.
//
// Kernels take addresses and lengths, and never allocate. One that writes to `out` returns the end of
// its output. They may read and write a few hundred bytes past a buffer, so binding/wasm.ts pads each.
// "Checked" records are those that scanSam or scanBam has accepted; other kernels trust them.

export { scanBam } from './bam/scan-bam'
export { listIndexEntries } from './bam/list-index-entries'
export { bamToSam, printBases, printQualities } from './convert/bam-to-sam'
export { expandBam, sampleOf } from './convert/compress-bam'
export { editBam, piecesEnd } from './convert/edit-bam'
export { mergeMateCigars } from './convert/merge-mate-cigars'
export { samToBam } from './convert/sam-to-bam'
export { sortRowsOfBam, sortRowsOfSam } from './convert/sort-rows'
export * from './bgzf/exports'
export * from './ndjson/exports'
export { copyTexts, findFields, referenceLengthOf } from './parquet/fields'
export { snappy } from './parquet/snappy'
export { dropUnique } from './rows/drop-unique'
export { joinMates } from './rows/join-mates'
export { editSam } from './sam/edit-sam'
export { scanSam } from './sam/scan-sam'
export { checksum } from './common/checksum'
export { useEdits } from './common/edit'
export { tagTable } from './common/tags'
export { useAliases, useReferences } from './common/references'
export { reportAddress } from './common/report'

export function heapBase(): usize {
  return __heap_base
}
