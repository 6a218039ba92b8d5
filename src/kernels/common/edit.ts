// Code shared by editSam and editBam. A record's edit is an Action and a line of changes, whose
// format is described in formats/records/edit-text.ts.
import { Flag } from '../../model/flags'
import { Action } from '../binding/abi'
import { byteAt, COLON, nextControl, TAB } from './bytes'

const DOLLAR: u32 = 0x24

/** `$S` and `$Q`, as little-endian words. */
export const NEW_BASES: u32 = 0x5324
export const NEW_QUALITIES: u32 = 0x5124

let nextLine: usize = 0

/** Sets the changes, one line for each record, that editSam and editBam apply. 0 means none. */
export function useEdits(lines: usize): void {
  nextLine = lines
}

/** Moves past the next record's line of changes. Returns its start, or 0 if it has no changes. */
export function takeChanges(): usize {
  const line = nextLine
  if (!line) return 0
  while (byteAt(nextLine) == TAB) nextLine = nextControl(nextLine + 1)
  return nextLine++ == line ? 0 : line
}

/** Whether any change from `change` to the end of its line names the tag whose name is at `tag`. */
export function isNamed(tag: usize, change: usize): bool {
  for (; byteAt(change) == TAB; change = nextControl(change + 1)) {
    if (load<u16>(change + 1) == load<u16>(tag)) return true
  }
  return false
}

/** Whether a change has a value, and no later change replaces it. */
export function addsTag(change: usize): bool {
  const isTag = byteAt(change + 1) != DOLLAR
  return isTag && byteAt(change + 3) == COLON && !isNamed(change + 1, nextControl(change + 1))
}

/** The text of the last change called `name`, if it has `length` letters. Otherwise 0. */
export function newText(change: usize, name: u32, length: usize): usize {
  let text: usize = 0
  for (; byteAt(change) == TAB; change = nextControl(change + 1)) {
    if (load<u16>(change + 1) == name) text = change + 4
  }
  return text && nextControl(text) == text + length ? text : 0
}

export function flagAfter(action: u32, flag: u32): u32 {
  if (action & Action.KeepFlag) return flag
  return action & Action.Duplicate ? flag | Flag.Duplicate : flag & ~Flag.Duplicate
}
