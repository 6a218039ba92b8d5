export { carryMatches } from './carry'
export { writeDeflateBlock } from './emit'
export { inflate, sawStoredBlock } from './inflate'
export { findMatches } from './match'
