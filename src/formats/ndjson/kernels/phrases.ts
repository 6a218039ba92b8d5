// The fixed text of a plain line. A phrase is 16 bytes of text, then its length.

const PHRASE_BYTES = 32
let nextPhrase = memory.data(40 * PHRASE_BYTES, 16)

function phrase(text: string): usize {
  const at = nextPhrase
  for (let i = 0; i < text.length; i++) store<u8>(at + i, text.charCodeAt(i))
  store<u32>(at + 16, text.length)
  nextPhrase += PHRASE_BYTES
  return at
}

export const TYPE = phrase('{"type":')
export const ALIGNMENT = phrase('"alignment"')
export const TEMPLATE = phrase('"template"')
export const ALIGNMENTS = phrase(',"alignments":[')
export const INDEX = phrase(',"index":')
export const QNAME = phrase(',"qname":')
export const FLAG = phrase(',"flag":')
export const RNAME = phrase(',"rname":')
export const POS = phrase(',"pos":')
export const MAPQ = phrase(',"mapq":')
export const CIGAR = phrase(',"cigar":')
export const RNEXT = phrase(',"rnext":')
export const PNEXT = phrase(',"pnext":')
export const TLEN = phrase(',"tlen":')
export const SEQ = phrase(',"seq":')
export const QUAL = phrase(',"qual":')
export const TAGS = phrase(',"tags":{')
export const TAG_TYPES = phrase(',"tagTypes":')
export const VERBATIM = phrase(',"verbatim":')
export const END = phrase(',"end":')
export const FIVE_PRIME = phrase(',"fivePrime":')
export const FORWARD = phrase(',"strand":"+"')
export const REVERSE = phrase(',"strand":"-"')
export const TOTAL_QUALITY = phrase(',"totalQuality":')
export const LIBRARY = phrase(',"library":')
export const DEDUP_KEY = phrase(',"dedupKey":')
export const END_KEYS = phrase(',"endKeys":[')
export const NULL = phrase('null')
export const TRUE = phrase('true')
export const FALSE = phrase('false')
export const TYPE_AGAIN = phrase(',"type":')
export const ALIGNMENTS_AGAIN = phrase(',"alignments":')
export const READ_GROUP = phrase('"RG":"')

export function lengthOf(phrase: usize): u32 {
  return load<u32>(phrase, 16)
}

export function isAt(at: usize, phrase: usize): bool {
  return <u32>ctz(~i8x16.bitmask(i8x16.eq(v128.load(at), v128.load(phrase)))) >= lengthOf(phrase)
}

export function putPhrase(out: usize, phrase: usize): usize {
  v128.store(out, v128.load(phrase))
  return out + lengthOf(phrase)
}
