import type { ChunkWriter } from '../../io/chunk-writer.js'
import type { DedupKey, End } from '../../model/key.js'
import { needsNoEscape, stringify } from '../../util/json.js'

/**
 * Appends the value of `dedupKey`, and then the field `endKeys`. A plain key is written piece by
 * piece, since building its strings would take a seventh of the time of dedup-key.
 */
export function writeKey(out: ChunkWriter, key: DedupKey | null): void {
  if (!key || !isPlain(key)) {
    out.appendText(`${stringify(key && key.text)},"endKeys":${stringify(key?.endTexts ?? [])}`)
    return
  }
  const { ends, suffix } = key
  for (let i = 0; i < ends.length; i++) writeEnd(out.appendText(i ? '__' : '"'), ends[i])
  for (let i = 0; i < ends.length; i++) {
    writeEnd(out.appendText(suffix).appendText(i ? '","' : '","endKeys":["'), ends[i])
  }
  out.appendText(suffix).appendText('"]')
}

function isPlain(key: DedupKey): boolean {
  if (key.ends.length === 0 || key.ownEndKeys) return false
  return needsNoEscape(key.suffix) && key.ends.every(({ reference }) => needsNoEscape(reference))
}

function writeEnd(out: ChunkWriter, { reference, fivePrime, strand }: End): void {
  out.appendText(reference).appendText(':').appendNumber(fivePrime)
  out.appendText(strand === '+' ? ':+' : ':-')
}
