// Steps over the fields that users add, wherever they stand among those that the stages know.
// As in tokens.ts, a function returns the end of what it read, or 0.
import { byteAt, COLON, COMMA } from '../common/bytes'
import { ALIGNMENT_KEYS, findKey, isAt, lengthOf, TYPE } from './literals'
import { OPEN_OBJECT, skipByte, skipLiteral, skipString } from './tokens'
import { skipValue } from './values'

/** From the first key that was stepped over to the last value; both 0 for none. */
export let othersStart: usize = 0
export let othersEnd: usize = 0

export function setOthers(start: usize, end: usize): void {
  othersStart = start
  othersEnd = end
}

/** From the brace or comma before it. */
export function skipOther(at: usize): usize {
  const end = skipValue(skipByte(skipString(at + 1), COLON))
  setOthers(othersStart ? othersStart : at + 1, end)
  return end
}

/** Up to the next of these keys, or the end of the object. */
export function skipOthers(at: usize, keys: usize): usize {
  while (at && byteAt(at) == COMMA && !findKey(at, keys)) at = skipOther(at)
  return at
}

/** From the opening brace to the value of `type`, which must be the first of these keys to come. */
export function skipToType(at: usize, keys: usize): usize {
  setOthers(0, 0)
  if (isAt(at, TYPE)) return at + lengthOf(TYPE)
  if (byteAt(at) != OPEN_OBJECT || findKey(at, keys)) return 0
  return skipLiteral(skipOthers(skipOther(at), keys), keys)
}

/** Up to where a key of an alignment is, if it has it. */
export function seekKey(at: usize, key: usize): usize {
  return at && isAt(at, key) ? at : skipOthers(at, ALIGNMENT_KEYS)
}

/** Up to the value of a key that an alignment must have next. */
export function skipKey(at: usize, key: usize): usize {
  if (at && isAt(at, key)) return at + lengthOf(key)
  return skipLiteral(skipOthers(at, ALIGNMENT_KEYS), key)
}
