// A CRAM file's .crai index (CRAM specification, 12). A CRAM file is a header, containers of records
// and an end marker. Each container can be decoded alone, so leaving some out gives a valid file.
import { readFile } from 'node:fs/promises'
import { gunzipSync } from 'node:zlib'
import { isGzip } from '../../io/decode.js'
import type { ByteRange } from '../../io/read-ranges.js'
import { DedupError } from '../../util/errors.js'
import { shellLine } from '../../util/shell.js'
import { endMarkerBytes } from './cram-codec.js'

/** Positions from 1, with both ends included. Records with no position have the id Infinity. */
export interface ContainerSpan {
  referenceId: number
  start: number
  end: number
}

/** The part of a reference that one slice of a container covers. */
interface CraiEntry extends ContainerSpan {
  containerAt: number
}

/**
 * Returns a function that gives the parts of the file that make a CRAM with every record that
 * overlaps any of some spans. `start` holds the first bytes of the CRAM file.
 */
export async function readContainerIndex(
  path: string,
  cram: { name: string; size: number; start: Buffer },
): Promise<(spans: readonly ContainerSpan[]) => ByteRange[]> {
  const endMarker = { start: cram.size - endMarkerBytes(cram.start), end: cram.size }
  const entries = await readEntries(path).catch(() => undefined)
  if (!entries?.every(({ containerAt }) => containerAt < endMarker.start)) {
    throw unusableIndex(cram.name)
  }
  entries.sort(byStart)
  const starts = new Set(entries.map(({ containerAt }) => containerAt))
  const offsets = [...starts, endMarker.start].sort((a, b) => a - b)

  return (spans) => {
    const sorted = spans.toSorted(byStart)
    const wanted = new Set<number>()
    let next = 0
    for (const entry of entries) {
      while (next < sorted.length && isBefore(sorted[next], entry)) next++
      if (next < sorted.length && !isBefore(entry, sorted[next])) wanted.add(entry.containerAt)
    }
    const containers = offsets
      .map((start, i) => ({ start, end: offsets[i + 1] }))
      .filter(({ start }) => wanted.has(start))
    return [{ start: 0, end: offsets[0] }, ...containers, endMarker]
  }
}

export function unusableIndex(name: string): DedupError {
  return new DedupError(name, {
    cause: 'cannot load the index beside this file, which is damaged or belongs to another',
    remedy: `Make the index again with ${shellLine(['samtools', 'index', name])}.`,
  })
}

async function readEntries(path: string): Promise<CraiEntry[]> {
  const bytes = await readFile(path)
  const text = (isGzip(bytes) ? gunzipSync(bytes) : bytes).toString('latin1')
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => {
      const [id, start, length, containerAt] = line.split('\t').map(Number)
      if (!Number.isInteger(id + start + length + containerAt)) throw new Error('bad line')
      if (id < 0) return { referenceId: Infinity, start: 0, end: Infinity, containerAt }
      // One position more than the slice claims, since a record that covers no base claims none.
      return { referenceId: id, start, end: start + Math.max(length, 1), containerAt }
    })
}

function byStart(a: ContainerSpan, b: ContainerSpan): number {
  return a.referenceId === b.referenceId ? a.start - b.start : a.referenceId - b.referenceId
}

function isBefore(a: ContainerSpan, b: ContainerSpan): boolean {
  return a.referenceId === b.referenceId ? a.end < b.start : a.referenceId < b.referenceId
}
