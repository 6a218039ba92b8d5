// The layout of the rows that scanWire writes for NDJSON lines. As with abi.ts, both compilers read
// this file. A span is two 32-bit words: the start and the end of a JSON value, counted from the start
// of its object. The end is 0 if the value is missing.

/** An alignment's row is a ScanRow (see abi.ts) followed by these fields. */
export const enum WireRow {
  Index = 88, // ScanRow.Bytes. This and the next three are doubles
  End = Index + 8,
  FivePrime = End + 8,
  TotalQuality = FivePrime + 8,
  Flag = TotalQuality + 8, // this and the fields down to Others are spans
  Rname = Flag + 8,
  Cigar = Rname + 8,
  Rnext = Cigar + 8,
  Qual = Rnext + 8,
  Tags = Qual + 8,
  TagTypes = Tags + 8,
  Qname = TagTypes + 8,
  Others = Qname + 8, // covers all the fields that users added
  Line = Others + 8, // counted from 0 in the text that was scanned
  Traits = Line + 4,
  Bytes = Traits + 4,
}

/**
 * A template's row has these fields. It also has Start and Size from ScanRow, and the fields of
 * WireRow from Qname onwards.
 */
export const enum WireTemplateRow {
  AlignmentCount = 8,
  EndCount = 12, // of the dedupKey; 0 if the kernel has not split it
  Ends = 16, // two KeyEnds
  SuffixLength = 40,
  Library = 48, // a 64-bit code for the text of that field
  Fields = 56, // a span for each TemplateField
}

export const enum KeyEnd {
  Reference = 0, // a 64-bit code for its name
  Position = 8, // negative on the reverse strand
  Bytes = 12,
}

export const MAX_TOLERANCE = 1000

/** The fields that stages add to a template. */
export const enum TemplateField {
  Library,
  DedupKey,
  EndKeys,
  Tolerance,
  Umi,
  UmiStrand,
  Score,
  Duplicate,
  SetSize,
  DuplicateOf,
  Count,
}

export const enum WireTrait {
  Template = 1,
  Annotated = 2,
  /** The line has some of the fields that annotate-5p adds, but not all. */
  PartlyAnnotated = 4,
  Reverse = 8,
}
