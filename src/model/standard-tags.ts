// The tags that the SAM optional fields specification (SAMtags) defines, by their types.

export const TAG_NAME = /^[A-Za-z][A-Za-z0-9]$/

// prettier-ignore
type NumberTag =
  | 'AM' | 'AS' | 'CM' | 'CP' | 'FI' | 'H0' | 'H1' | 'H2' | 'HI' | 'IH' | 'MN' | 'MQ' | 'NH' | 'NM'
  | 'OP' | 'PQ' | 'SM' | 'TC' | 'UQ'

// prettier-ignore
const TEXT_TAGS = [
  'BC', 'BQ', 'BZ', 'CB', 'CC', 'CO', 'CQ', 'CR', 'CS', 'CT', 'CY', 'E2', 'FS', 'LB', 'MC', 'MD',
  'MI', 'MM', 'OA', 'OC', 'OQ', 'OX', 'PG', 'PT', 'PU', 'Q2', 'QT', 'QX', 'R2', 'RG', 'RX', 'SA', 'U2',
] as const

/** The type of each standard tag that is not an integer. */
export const STANDARD_TYPES: ReadonlyMap<string, string> = new Map([
  ...TEXT_TAGS.map((name) => [name, 'Z'] as const),
  ...Object.entries({ TS: 'A', FZ: 'B:S', ML: 'B:C' }),
])

export type StandardTags = Record<NumberTag, number> &
  Record<(typeof TEXT_TAGS)[number] | 'TS', string> &
  Record<'CG' | 'FZ' | 'ML', number[]>
