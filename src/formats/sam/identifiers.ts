import { type Header, headerField } from '../../model/header.js'
import { DedupError, quote } from '../../util/errors.js'

const IDENTIFIERS = new Map([
  ['@SQ', 'SN'],
  ['@RG', 'ID'],
])

/** Refuses a header whose references or read groups cannot be told apart, as samtools does. */
export function checkIdentifiers({ lines }: Header, name: string): void {
  const references = new Set<string>()
  const refuse = (cause: string): never => {
    const remedy = 'Correct the header. For BAM, samtools reheader puts a new one in.'
    throw new DedupError(name, { cause, remedy })
  }
  for (const line of lines) {
    const field = IDENTIFIERS.get(line.slice(0, 3))
    if (field === undefined) continue
    const id = headerField(line, field) ?? refuse(`the header line ${quote(line)} has no ${field}`)
    if (field !== 'SN') continue
    if (references.has(id)) refuse(`the header has two @SQ lines for the reference ${quote(id)}`)
    references.add(id)
  }
}
