import { Action, Bam, Label } from '../binding/abi'
import { append, byteAt, putByte } from '../common/bytes'
import {
  appendMolecule,
  DI,
  DS,
  DT,
  duplicateType,
  flagAfter,
  isReplaced,
  MI,
  Type,
} from '../common/tags'
import { appendIntegerTag, recordEnd, tagEnd, tagsStart } from './layout'

/**
 * Copies `count` checked records to `out`, each under its action. `labels` is 0, or a Label for
 * each record. Returns the end of the output.
 */
export function editBam(at: usize, count: u32, actions: usize, labels: usize, out: usize): usize {
  for (let i: u32 = 0; i < count; i++, at = recordEnd(at)) {
    const action = byteAt(actions + i)
    if (action & Action.Omit) continue
    const record = out
    out = labels
      ? retag(out, at, action, labels + Label.Bytes * i)
      : append(out, at, recordEnd(at) - at)
    store<u32>(record, <u32>(out - record - 4))
    store<u16>(record + Bam.Flag, flagAfter(action, load<u16>(at + Bam.Flag)))
  }
  return out
}

/** Copies a record with new tags. */
function retag(out: usize, record: usize, action: u32, label: usize): usize {
  const end = recordEnd(record)
  out = append(out, record, tagsStart(record) - record)
  for (let tag = tagsStart(record); tag < end;) {
    const next = tagEnd(tag, end)
    if (!isReplaced(tag, action)) out = append(out, tag, next - tag)
    tag = next
  }
  if (action & Action.TagDuplicate) out = appendDuplicateTags(out, action, label)
  return action & Action.TagMolecule ? putByte(appendMolecule(startText(out, MI), label), 0) : out
}

function appendDuplicateTags(out: usize, action: u32, label: usize): usize {
  if (action & Action.Duplicate) {
    out = startText(out, DT)
    store<u16>(out, duplicateType(action))
    out = putByte(out + 2, 0)
  }
  const setSize = load<u32>(label + Label.SetSize)
  if (!setSize) return out
  return appendIntegerTag(appendIntegerTag(out, DS, setSize), DI, load<u32>(label + Label.SetId))
}

function startText(out: usize, name: u32): usize {
  store<u16>(out, name)
  return putByte(out + 2, Type.Text)
}
