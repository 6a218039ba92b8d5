// The rows for lines of the wire. As in abi.ts, both compilers read this file. A span is two words,
// the start and the end of a JSON value, counted from Row.Start. Its end is 0 if there is none.

/** A row for an alignment goes on with these. */
export const enum WireRow {
  Index = 88, // Row.Bytes. This and the next three are doubles
  End = Index + 8,
  FivePrime = End + 8,
  TotalQuality = FivePrime + 8,
  Flag = TotalQuality + 8, // from here to Others, spans
  Rname = Flag + 8,
  Qual = Rname + 8,
  Tags = Qual + 8,
  TagTypes = Tags + 8,
  Qname = TagTypes + 8,
  Others = Qname + 8, // from the first key that no stage knows to the last such value
  Line = Others + 8, // counted from 0 in the text that was scanned
  Traits = Line + 4,
  Bytes = Traits + 4,
}

/** A template's row has Start and Size too, and all from Qname on. */
export const enum TemplateRow {
  AlignmentCount = 8,
  EndCount = 12,
  Ends = 16, // the spans of the first two endKeys
  Fields = 32, // a span for each TemplateField
}

/** The fields that stages add to a template. */
export const enum TemplateField {
  Library,
  DedupKey,
  EndKeys,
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
  /** It has some of the fields of an annotation, but no whole one. */
  PartlyAnnotated = 4,
  Reverse = 8,
}
