// Deflate (RFC 1951) for one BGZF block at a time. inflate.ts lists a block's matches as it decodes.
// An edited block is then compressed in the cheapest of three ways:
// - splice.ts copies the old compressed bits, if only a few bytes have changed in place.
// - reuse-matches.ts moves the old matches, if records were removed or grew.
// - find-matches.ts searches for matches afresh.
// The last two leave a list of literals and matches (tokens.ts), which write-deflate-block.ts turns into bits.
export { reuseMatches } from './reuse-matches'
export { foldForCrc } from './crc'
export { writeDeflateBlock } from './write-deflate-block'
export { inflate, sawStoredBlock, sectionCount } from './inflate'
export { findMatches } from './find-matches'
export { splice } from './splice'
