// Constants and memory layouts that the kernels and their callers share. Both AssemblyScript and
// TypeScript compile this file, so it must hold only plain constants.

export const MAX_RECORD_BYTES = 64 * 1024 * 1024
export const MAX_NAME_LENGTH = 254

/** The lowest base quality that Picard and samtools count in a score. */
export const HIGH_QUALITY = 15

/** Byte offsets in the row that a scan writes for each record. */
export const enum ScanRow {
  Start = 0,
  Size = 4,
  Flag = 8, // 16 bits
  Mapq = 10, // 8 bits
  TemplateNameLength = 11, // 8 bits: the name without the ending that rule 1 ignores
  Pos = 12,
  LeadingClip = 16,
  ReferenceLength = 20,
  TrailingClip = 24,
  QualitySum = 28,
  Name = 32, // 96-bit fingerprint of read group and name
  Reference = 44, // 64 bits: the number of a BAM reference, the hash of a SAM one
  ReadGroup = 52, // 64-bit hash; 0 for none
  IsPlaced = 60, // 8 bits: RNAME, POS and CIGAR are all given
  HasUmi = 61, // 8 bits: the name has a field after tile, x and y
  Tile = 64, // Tile, X and Y come from the read name. If it lacks them, at least one is -1
  X = 68,
  Y = 72,
  Mates = 76, // a hash of both mates' positions, the same for both; 0 if the mate's is unknown
  HighQualitySum = 80, // for an NDJSON line, WireAlignment works it out instead
  CigarOffset = 84, // only for a SAM line
  Bytes = 88,
}

/** Byte offsets of the extra 32-bit results that a kernel stores in memory for its caller. */
export const enum KernelReport {
  Fault = 0,
  FaultAt = 4,
  Consumed = 8,
  Lines = 12, // how many lines were done, which after a fault is also the index of the faulty line
  ReadGroupAt = 16, // of the last record scanned
  ReadGroupLength = 20,
  Bytes = 24,
}

/** Bit flags that say what to do with a record when it is written. */
export const enum Action {
  Duplicate = 1,
  /** Leave the duplicate flag (0x400) unchanged. With neither this nor Duplicate, it is cleared. */
  KeepFlag = 2,
  Omit = 4,
}

/** The letters for the types of tag, in SAM and BAM (SAM specification, 1.5 and 4.2.4). */
export const enum TagType {
  Character = 65,
  Array = 66,
  Hex = 72,
  Text = 90,
  Float = 102,
  Int8 = 99,
  Uint8 = 67,
  Int16 = 115,
  Uint16 = 83,
  Int32 = 105,
  Uint32 = 73,
}

/** The table of the tags that scans have met. An entry's place is the low 6 bits of each letter. */
export const enum TagSeen {
  AnyType = 1,
  /** With a type other than an integer or text. */
  UnusualType = 2,
  Entries = 4096,
}

/** How bamToSam prints a float. */
export const enum Floats {
  Short,
  Exact,
  Bits,
}

export const enum Fault {
  None,
  TooLong,
  HeaderLine,
  TooFewFields,
  ControlCharacter,
  Qname,
  Flag,
  Rname,
  Pos,
  Mapq,
  Cigar,
  Rnext,
  Pnext,
  Tlen,
  Seq,
  Qual,
  Tag,
  CigarLength,
  QualLength,
  RecordLength,
  UnknownReference,
}

/** Byte offsets in a BAM record, counted from its length field (SAM specification, 4.2). */
export const enum Bam {
  Reference = 4,
  Pos = 8,
  NameLength = 12,
  Mapq = 13,
  Bin = 14,
  CigarCount = 16,
  Flag = 18,
  SeqLength = 20,
  MateReference = 24,
  MatePos = 28,
  Tlen = 32,
  Name = 36,
}

/** joinMates lists a record's place, and then the place of its earlier mate or else one of these. */
export const enum Joined {
  Single = -1,
  NonPrimary = -2,
  /** Its mate is not in the chunk. */
  Waiting = -3,
}

export const JOIN_SCRATCH_BYTES = 52

/** Byte offsets in the head of a spill row: the size of its payload, and its key as two doubles. */
export const enum RowHead {
  Size = 0,
  Major = 4,
  Minor = 12,
  Bytes = 20,
}

/** Byte offsets in a row of a sorted run. */
export const enum SortRow {
  Reference = RowHead.Major, // the major key: at first the number of the reference, or -1 if it is unplaced
  Place = RowHead.Minor, // the minor key: twice the position, plus 1 on the reverse strand
  Index = RowHead.Bytes, // the payload starts here. The kernels leave this field to their caller
  Size = Index + 8, // of the record before it is compressed
  Record = Size + 4,
}

/** In a SortRow, stands for a reference that has no @SQ line. */
export const UNKNOWN_REFERENCE = -2

/** Byte offsets in the sample that BAM records are compressed against. It starts as its record does. */
export const enum Sample {
  Tags = 160,
  Bytes = 416,
}

/** Byte offsets in an LZ77 match as inflate records it. */
export const enum Match {
  Start = 0, // 16 bits, as are the next two
  Length = 2,
  Distance = 4,
  EndBit = 6, // in the deflate data
  Bytes = 10,
}

/**
 * Byte offsets in a Section, which inflate writes to describe one deflate block. A BGZF block may
 * hold several deflate blocks.
 */
export const enum Section {
  FirstBit = 0, // after its header
  EndBit = 4,
  End = 8, // in the content
  MatchesEnd = 12,
  LiteralLengths = 16, // the length of each symbol's Huffman code, a byte each
  DistanceLengths = 304,
  Bytes = 336,
}

export const MAX_SECTIONS = 4

/**
 * Byte offsets in a Piece, which editBam writes for each range of bytes that it copies: the source
 * address, the destination address and the length.
 */
export const enum Piece {
  From = 0,
  To = 4,
  Length = 8,
  Bytes = 12,
}

/** A BAM index groups positions into windows of 2^14 bases (SAM specification, 5.1). */
export const WINDOW_SHIFT = 14

/**
 * Byte offsets in an IndexEntry, which summarises consecutive records that cover the same index
 * windows. Each field has 32 bits.
 */
export const enum IndexEntry {
  Start = 0,
  Reference = 4,
  FirstPos = 8,
  LastPos = 12,
  FirstWindow = 16,
  LastWindow = 20,
  Mapped = 24,
  Unmapped = 28,
  Bytes = 32,
}

/** foldForCrc shortens a block to this many bytes, plus the block's length modulo 16. */
export const CRC_TAIL_BYTES = 16 * 300
