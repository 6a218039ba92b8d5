// The keys and other fixed text of our NDJSON lines. Each is stored as 16 bytes of text, then its length.

export const LITERAL_BYTES: usize = 32
let nextLiteral = memory.data(50 * LITERAL_BYTES, 16)

function literal(text: string): usize {
  const at = nextLiteral
  for (let i = 0; i < text.length; i++) store<u8>(at + i, text.charCodeAt(i))
  store<u32>(at + 16, text.length)
  nextLiteral += LITERAL_BYTES
  return at
}

// Consecutive literals form a list of keys. A list starts with the "type" key, and ends with an
// empty literal.
export const ALIGNMENT_KEYS = literal(',"type":')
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
export const TAGS = literal(',"tags":')
export const TAG_TYPES = literal(',"tagTypes":')
export const VERBATIM = literal(',"verbatim":')
export const END = literal(',"end":')
export const FIVE_PRIME = literal(',"fivePrime":')
export const STRAND = literal(',"strand":')
export const TOTAL_QUALITY = literal(',"totalQuality":')
literal('')

export const TEMPLATE_KEYS = literal(',"type":')
literal(',"qname":')
export const ALIGNMENTS = literal(',"alignments":')
/** In the order of TemplateField. */
export const TEMPLATE_FIELDS = literal(',"library":')
literal(',"dedupKey":')
literal(',"endKeys":')
literal(',"tolerance":')
literal(',"umi":')
literal(',"umiStrand":')
literal(',"score":')
literal(',"duplicate":')
literal(',"setSize":')
literal(',"duplicateOf":')
literal('')

export const TYPE = literal('{"type":')
export const ALIGNMENT = literal('"alignment"')
export const TEMPLATE = literal('"template"')
export const FORWARD = literal('"+"')
export const REVERSE = literal('"-"')
export const STRAND_A = literal('"A"')
export const STRAND_B = literal('"B"')
export const NULL = literal('null')
export const TRUE = literal('true')
export const FALSE = literal('false')

export function lengthOf(literal: usize): u32 {
  return load<u32>(literal, 16)
}

export function isAt(at: usize, literal: usize): bool {
  return <u32>ctz(~equalBytes(at, literal)) >= lengthOf(literal)
}

/**
 * Looks up the key that follows the brace or comma at `at` in the list `keys`. Returns its literal,
 * or 0 if it is not in the list.
 */
export function findKey(at: usize, keys: usize): usize {
  while (<u32>ctz(~(equalBytes(at, keys) | 1)) < lengthOf(keys)) keys += LITERAL_BYTES
  return lengthOf(keys) ? keys : 0
}

function equalBytes(at: usize, literal: usize): i32 {
  return i8x16.bitmask(i8x16.eq(v128.load(at), v128.load(literal)))
}

export function putLiteral(out: usize, literal: usize): usize {
  v128.store(out, v128.load(literal))
  return out + lengthOf(literal)
}
