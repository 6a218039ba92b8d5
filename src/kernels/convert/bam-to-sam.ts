// Prints checked BAM records as SAM lines. BAM can hold bytes that SAM cannot, such as a tab in a
// name; each function returns the end of its output, or 0 at such a byte.
import {
  BASES,
  cigarStart,
  longCigarTag,
  NO_QUALITY,
  operationsEnd,
  operationsStart,
  qualStart,
  recordEnd,
  seqLength,
  seqStart,
  tagEnd,
  tagsStart,
} from '../bam/layout'
import { Bam, Fault, Floats, KernelReport, TagType } from '../binding/abi'
import {
  append,
  appendInteger,
  AT_SIGN,
  byteAt,
  COMMA,
  EQUALS,
  NEWLINE,
  nextControl,
  PHRED_OFFSET,
  putByte,
  SPACE,
  STAR,
  TAB,
  TILDE,
} from '../common/bytes'
import { OPERATION_LETTERS } from '../common/cigar'
import { appendFloat } from '../common/floats'
import { NO_REFERENCE, referenceName, referenceNameLength } from '../common/references'
import { clearFault, fail, report } from '../common/report'
import { isSigned, widthOf } from '../common/tags'
import { startTag } from '../sam/edit-sam'

let floats = Floats.Short

export function bamToSam(data: usize, length: usize, out: usize, spelling: Floats): usize {
  clearFault()
  floats = spelling
  for (let record = data, lines = 0; out && record < data + length; record = recordEnd(record)) {
    report(KernelReport.Lines, lines++)
    out = printRecord(out, record)
  }
  return out
}

function printRecord(out: usize, record: usize): usize {
  const name = record + Bam.Name
  out = printText(out, name, cigarStart(record) - 1)
  if (!out || byteAt(name) == AT_SIGN) return fail(Fault.Qname, record)
  const reference = load<i32>(record + Bam.Reference)
  const mateReference = load<i32>(record + Bam.MateReference)
  const longCigar = longCigarTag(record)
  out = appendInteger(tab(out), load<u16>(record + Bam.Flag))
  out = printReference(tab(out), reference)
  out = appendInteger(tab(out), load<i32>(record + Bam.Pos) + 1)
  out = appendInteger(tab(out), byteAt(record + Bam.Mapq))
  out = printCigar(tab(out), operationsStart(record, longCigar), operationsEnd(record, longCigar))
  const isSame = mateReference == reference && reference != NO_REFERENCE
  out = isSame ? putByte(tab(out), EQUALS) : printReference(tab(out), mateReference)
  out = appendInteger(tab(out), <i64>load<i32>(record + Bam.MatePos) + 1)
  out = appendInteger(tab(out), load<i32>(record + Bam.Tlen))
  out = printBases(tab(out), record)
  out = printQualities(tab(out), record)
  if (!out) return fail(Fault.Qual, record)

  const end = recordEnd(record)
  for (let tag = tagsStart(record); tag < end;) {
    const next = tagEnd(tag, end)
    if (tag != longCigar && !(out = printTag(out, tag, next))) return fail(Fault.Tag, tag)
    tag = next
  }
  return putByte(out, NEWLINE)
}

function tab(out: usize): usize {
  return putByte(out, TAB)
}

function printText(out: usize, text: usize, nul: usize): usize {
  return nextControl(text) == nul ? append(out, text, nul - text) : 0
}

function printReference(out: usize, id: i32): usize {
  if (id == NO_REFERENCE) return putByte(out, STAR)
  return append(out, referenceName(id), referenceNameLength(id))
}

function printCigar(out: usize, at: usize, end: usize): usize {
  if (at == end) return putByte(out, STAR)
  for (; at < end; at += 4) {
    const word = load<u32>(at)
    out = putByte(appendInteger(out, word >> 4), byteAt(OPERATION_LETTERS + (word & 15)))
  }
  return out
}

export function printBases(out: usize, record: usize): usize {
  const seq = seqStart(record)
  const bases = seqLength(record)
  if (!bases) return putByte(out, STAR)
  for (let i: u32 = 0; i < bases; i += 16) {
    const pairs = v128.load8x8_u(seq + i / 2)
    const codes = v128.or(i16x8.shr_u(pairs, 4), i16x8.shr_u(i16x8.shl(pairs, 12), 4))
    v128.store(out + i, i8x16.swizzle(v128.load(BASES), codes))
  }
  return out + bases
}

export function printQualities(out: usize, record: usize): usize {
  const qual = qualStart(record)
  const bases = seqLength(record)
  if (!bases || byteAt(qual) == NO_QUALITY) return putByte(out, STAR)
  for (let i: u32 = 0; i < bases; i += 16) {
    const letters = i8x16.add_sat_u(v128.load(qual + i), i8x16.splat(<i8>PHRED_OFFSET))
    const unprintable = i8x16.bitmask(i8x16.gt_u(letters, i8x16.splat(<i8>TILDE)))
    if (unprintable && i + ctz(unprintable) < bases) return 0
    v128.store(out + i, letters)
  }
  return out + bases
}

function printTag(out: usize, tag: usize, end: usize): usize {
  const type = byteAt(tag + 2)
  const value = tag + 3
  const isInteger = widthOf(type) && type != TagType.Float
  out = startTag(out, load<u16>(tag), isInteger ? TagType.Int32 : type)
  if (widthOf(type)) return printNumber(out, type, value)
  if (type == TagType.Text || type == TagType.Hex) return printText(out, value, end - 1)
  if (type == TagType.Character) {
    return byteAt(value) - SPACE <= TILDE - SPACE ? putByte(out, byteAt(value)) : 0
  }
  const itemType = byteAt(value)
  out = putByte(out, itemType)
  for (let item = value + 5; item < end; item += widthOf(itemType)) {
    out = printNumber(putByte(out, COMMA), itemType, item)
  }
  return out
}

function printNumber(out: usize, type: u32, at: usize): usize {
  if (type == TagType.Float && floats == Floats.Bits) return appendInteger(out, load<u32>(at))
  if (type == TagType.Float) return appendFloat(out, load<f32>(at), floats == Floats.Exact)
  const unused = 64 - 8 * <i64>widthOf(type)
  const shifted = load<i64>(at) << unused
  return appendInteger(out, isSigned(type) ? shifted >> unused : shifted >>> unused)
}
