import { recordEnd, tagEnd, tagsStart } from '../bam/layout'
import { TagType } from '../binding/abi'
import { append, appendInteger, byteAt, EQUALS, putByte } from '../common/bytes'
import { MC } from '../common/tags'
import { integer, readDigits } from '../sam/text'

const MATCH: u32 = 0x4d // M
const MISMATCH: u32 = 0x58 // X

/**
 * Copies checked BAM records, and writes M for = and X in each MC tag, since CRAM does that to the
 * mate's CIGAR. Returns the end of the output, which is no longer than the input.
 */
export function mergeMateCigars(at: usize, length: usize, out: usize): usize {
  for (const last = at + length; at < last; at = recordEnd(at)) {
    const end = recordEnd(at)
    const record = out
    let tag = tagsStart(at)
    while (tag < end && (load<u16>(tag) != MC || byteAt(tag + 2) != TagType.Text)) {
      tag = tagEnd(tag, end)
    }
    let rest = min(tag + 3, end)
    out = append(out, at, rest - at)
    for (let matched: i64 = 0; rest < end;) {
      const letter = readDigits(rest)
      const operation = letter ? byteAt(letter) : 0
      if (operation == MATCH || operation == EQUALS || operation == MISMATCH) matched += integer
      else {
        if (matched) out = putByte(appendInteger(out, matched), MATCH)
        matched = 0
        if (!operation) break
        out = append(out, rest, letter + 1 - rest)
      }
      rest = letter + 1
    }
    out = append(out, rest, end - rest)
    store<u32>(record, <u32>(out - record - 4))
  }
  return out
}
