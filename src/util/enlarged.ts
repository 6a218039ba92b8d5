/** A copy of a list with room for `length` items, or the list itself if it has that room. */
export function enlarged<List extends Uint8Array | Uint32Array | Int32Array>(
  list: List,
  length: number,
): List {
  if (length <= list.length) return list
  const larger = new (list.constructor as new (length: number) => List)(length)
  larger.set(list)
  return larger
}
