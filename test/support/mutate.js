const TELLING_BYTES = Buffer.from('\0\t\n\r "\\{}[],:*-0019eM@\x7f\x80\xff', 'latin1')

/** A copy with a few bytes changed, cut out or repeated, or with its end cut off. */
export function mutate(bytes, random) {
  let result = Buffer.from(bytes)
  for (let left = 1 + random.below(2); left > 0 && result.length > 0; left--) {
    const at = random.below(result.length)
    const end = at + 1 + random.below(random.pick([1, 4, 40]))
    const kind = random()
    if (kind < 0.4) result[at] = random.pick(TELLING_BYTES)
    else if (kind < 0.65) result[at] ^= 1 << random.below(8)
    else if (kind < 0.8) result = Buffer.concat([result.subarray(0, at), result.subarray(end)])
    else if (kind < 0.95) result = Buffer.concat([result.subarray(0, end), result.subarray(at)])
    else result = result.subarray(0, at)
  }
  return result
}
