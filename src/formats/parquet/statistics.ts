// Column statistics, which let a query skip row groups. The statistics of every group stay in
// memory until the footer is written.
import type { Cells, SamText } from './cells.js'

const TAB = 9
const COLUMNS_WITH_STATISTICS = ['rname', 'pos', 'end']

/** Text is held as Latin-1, which sorts as its bytes do. */
type Bound = number | string

export interface Statistics {
  /** The least and the greatest value, if there is any. */
  bounds: Bound[]
  nulls: number
}

export function statisticsOf(
  { column, values }: Cells,
  { bytes }: SamText,
  rowCount: number,
): Statistics | undefined {
  if (!COLUMNS_WITH_STATISTICS.includes(column.id)) return undefined
  const textAt = (start: number): string =>
    bytes.toString('latin1', start, bytes.indexOf(TAB, start))
  const bounds = boundsOf(
    column.type === 'BYTE_ARRAY' ? Array.from(values.view(), textAt) : values.view(),
  )
  return { bounds, nulls: rowCount - values.length }
}

export function boundsOf(values: Bound[] | Float64Array): Bound[] {
  if (values.length === 0) return []
  let least: Bound = values[0]
  let greatest: Bound = least
  for (const value of values) {
    if (value < least) least = value
    if (value > greatest) greatest = value
  }
  return [least, greatest]
}
