// The fixed text of a plain line. A literal is 16 bytes of text, then its length.

const LITERAL_BYTES = 32
let nextLiteral = memory.data(40 * LITERAL_BYTES, 16)

function literal(text: string): usize {
  const at = nextLiteral
  for (let i = 0; i < text.length; i++) store<u8>(at + i, text.charCodeAt(i))
  store<u32>(at + 16, text.length)
  nextLiteral += LITERAL_BYTES
  return at
}

export const TYPE = literal('{"type":')
export const ALIGNMENT = literal('"alignment"')
export const TEMPLATE = literal('"template"')
export const ALIGNMENTS = literal(',"alignments":[')
export const INDEX = literal(',"index":')
export const QNAME = literal(',"qname":')
export const FLAG = literal(',"flag":')
export const RNAME = literal(',"rname":')
export const POS = literal(',"pos":')
export const MAPQ = literal(',"mapq":')
export const CIGAR = literal(',"cigar":')
export const RNEXT = literal(',"rnext":')
export const PNEXT = literal(',"pnext":')
export const TLEN = literal(',"tlen":')
export const SEQ = literal(',"seq":')
export const QUAL = literal(',"qual":')
export const TAGS = literal(',"tags":{')
export const TAG_TYPES = literal(',"tagTypes":')
export const VERBATIM = literal(',"verbatim":')
export const END = literal(',"end":')
export const FIVE_PRIME = literal(',"fivePrime":')
export const FORWARD = literal(',"strand":"+"')
export const REVERSE = literal(',"strand":"-"')
export const TOTAL_QUALITY = literal(',"totalQuality":')
export const LIBRARY = literal(',"library":')
export const DEDUP_KEY = literal(',"dedupKey":')
export const END_KEYS = literal(',"endKeys":[')
export const NULL = literal('null')
export const TRUE = literal('true')
export const FALSE = literal('false')
export const TYPE_AGAIN = literal(',"type":')
export const ALIGNMENTS_AGAIN = literal(',"alignments":')
export const LONG_CIGAR = literal('"CG":[')
export const READ_GROUP = literal('"RG":"')

export function lengthOf(literal: usize): u32 {
  return load<u32>(literal, 16)
}

export function isAt(at: usize, literal: usize): bool {
  return <u32>ctz(~i8x16.bitmask(i8x16.eq(v128.load(at), v128.load(literal)))) >= lengthOf(literal)
}

export function putLiteral(out: usize, literal: usize): usize {
  v128.store(out, v128.load(literal))
  return out + lengthOf(literal)
}
