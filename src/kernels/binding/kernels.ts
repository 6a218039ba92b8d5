// The TypeScript types of the functions that kernels.wasm exports. Each function is documented at
// its source, in the folder named above its group. test/kernels/exports.test.js checks that this
// list matches the exports.
import type { Floats } from './abi.js'

/** An offset in the kernels' memory. A kernel that writes to `out` returns the end of what it wrote. */
type Address = number

/** 0 or 1, since WebAssembly has no booleans. */
type Bit = number

export interface Kernels {
  // common/
  heapBase: () => Address
  reportAddress: () => Address
  checksum: (at: Address, length: number) => number
  useReferences: (table: Address, count: number, emptySlots: Address, slotCount: number) => void
  useAliases: (value: Bit) => void
  useEdits: (lines: Address) => void
  tagTable: () => Address

  // sam/, bam/ and convert/
  scanSam: (text: Address, length: number, rows: Address) => number
  scanBam: (data: Address, length: number, rows: Address, referenceCount: number) => number
  editSam: (at: Address, count: number, actions: Address, out: Address) => Address
  editBam: (at: Address, count: number, actions: Address, out: Address, pieces: Address) => Address
  mergeMateCigars: (at: Address, length: number, out: Address) => Address
  sampleOf: (record: Address, sample: Address) => void
  sortRowsOfBam: (data: Address, length: number, sample: Address, out: Address) => Address
  sortRowsOfSam: (text: Address, length: number, out: Address) => Address
  expandBam: (at: Address, length: number, sample: Address, out: Address) => Address
  piecesEnd: () => Address
  listIndexEntries: (data: Address, length: number, entries: Address) => Address
  samToBam: (text: Address, length: number, out: Address) => Address
  bamToSam: (data: Address, length: number, out: Address, spelling: Floats) => Address
  printBases: (out: Address, record: Address) => Address
  printQualities: (out: Address, record: Address) => Address

  // rows/
  joinMates: (rows: Address, count: number, scratch: Address, out: Address) => Address
  dropUnique: (rows: Address, length: number, out: Address) => Address

  // bgzf/
  inflate: (
    data: Address,
    length: number,
    out: Address,
    size: number,
    matches: Address,
    firstSection: Address,
  ) => number
  sawStoredBlock: () => Bit
  sectionCount: () => number
  foldForCrc: (data: Address, size: number) => Address
  findMatches: (data: Address, size: number) => number
  reuseMatches: (
    data: Address,
    size: number,
    searched: number,
    old: Address,
    oldSize: number,
    match: Address,
    matchCount: number,
    piece: Address,
    piecesEnd: Address,
  ) => number
  writeDeflateBlock: (tokenCount: number, out: Address) => Address
  splice: (
    input: Address,
    old: Address,
    data: Address,
    size: number,
    match: Address,
    sections: Address,
    sectionCount: number,
    out: Address,
  ) => Address

  // ndjson/
  scanWire: (lines: Address, length: number, rows: Address, isChecked: Bit) => number
  samToJson: (line: Address, length: number, index: number, out: Address) => Address
  jsonToSam: (qname: Address, out: Address) => Address
  compressLines: (text: Address, length: number, out: Address) => Address
  expandLines: (at: Address, length: number, out: Address) => Address

  // parquet/
  findFields: (text: Address, length: number, out: Address) => Address
  copyTexts: (text: Address, offsets: Address, count: number, out: Address) => Address
  referenceLengthOf: (cigar: Address, seq: Address, longCigar: Address) => number
  snappy: (data: Address, length: number, out: Address) => Address
}
