// One header for several inputs (rule 17), and what must change in the records of each.
import { Header, headerField } from '../../../model/header.js'
import { quote } from '../../../util/errors.js'
import { MergedReferences } from './merged-references.js'

const MAX_NAMED = 3

export interface Renames {
  /** Maps each reference ID of the input to its ID in the merged header. */
  ids: number[]
  /** The reference names and aliases that change. */
  names: Map<string, string>
  /** The IDs that change, by the tag that holds them. */
  RG: Map<string, string>
  PG: Map<string, string>
}

export interface MergedHeader {
  /** One for each input, in order. */
  renames: Renames[]
  /** Whether every input has all of the references, in the same order. */
  hasSharedReferences: boolean
  header(order: string): Header
}

interface NamedHeader {
  name: string
  header: Header
}

export function mergeHeaders(
  inputs: readonly NamedHeader[],
  warn: (message: string) => void,
): MergedHeader {
  warnOfOwnOutput(inputs, warn)
  const headers = inputs.map(({ header }) => header)
  const references = new MergedReferences(warn)
  const programs = new IdentifiedLines('@PG', 'PP', headers)
  const readGroups = new IdentifiedLines('@RG', 'PG', headers)
  const renames = inputs.map(({ name, header }, i): Renames => {
    const PG = programs.add(header, i + 1)
    return { ...references.add(header, name), PG, RG: readGroups.add(header, i + 1, PG) }
  })
  for (const tag of ['RG', 'PG'] as const) {
    const changes = inputs.flatMap(({ name }, i) =>
      Array.from(renames[i][tag], ([from, to]) => `${quote(from)} of ${name} is now ${quote(to)}`),
    )
    if (changes.length === 0) continue
    const more = changes.length > MAX_NAMED ? `, and ${changes.length - MAX_NAMED} more` : ''
    const named = changes.slice(0, MAX_NAMED).join(', ')
    warn(`the inputs have different @${tag} lines with one ID, so ${named}${more}.`)
  }
  const others = headers.flatMap(({ lines }) =>
    [...lines].filter((line) => !/^@(HD|SQ|RG|PG)/.test(line)),
  )
  const lines = references.lines.concat(readGroups.lines, programs.lines, [...new Set(others)])
  const [first] = headers.flatMap((header) => header.linesOf('@HD'))
  return {
    renames,
    hasSharedReferences: renames.every(
      ({ ids }) => ids.length === references.lines.length && ids.every((id, i) => id === i),
    ),
    header: (order) => new Header([withOrder(first, order), ...lines]),
  }
}

/** In `sam-dedup in.bam out.bam`, an out.bam left by an earlier run becomes a second input. */
function warnOfOwnOutput(inputs: readonly NamedHeader[], warn: (message: string) => void): void {
  const isOurs = (line: string): boolean => headerField(line, 'PN') === 'sam-dedup'
  const input = inputs.slice(1).findLast(({ header }) => header.linesOf('@PG').some(isOurs))
  if (!input) return
  warn(
    `${input.name} is read as an input, and its @PG line shows that sam-dedup wrote it. If you meant it as the output, name it with -o.`,
  )
}

/** Replaces the sort-order fields of an @HD line, since one input's do not apply to the merge. */
function withOrder(line = '@HD\tVN:1.6', order: string): string {
  const fields = line.split('\t').filter((field) => !/^(SO|GO|SS):/.test(field))
  return [...fields, `SO:${order}`].join('\t')
}

/**
 * Merges the @RG or @PG lines of the inputs. Identical lines are kept once, and different lines
 * that share an ID are given distinct IDs.
 */
class IdentifiedLines {
  readonly lines: string[] = []
  /** Maps a line's sorted fields to the ID that the line has in the merged header. */
  private readonly known = new Map<string, string>()
  private readonly taken = new Set<string>()
  private readonly declared: Set<string>

  /** `link` is the field by which such a line names a program. */
  constructor(
    private readonly type: '@RG' | '@PG',
    private readonly link: 'PG' | 'PP',
    headers: readonly Header[],
  ) {
    this.declared = new Set(headers.flatMap((header) => header.linesOf(type).map(idOf)))
  }

  /** Returns the IDs that change. For read groups, `programs` has the input's changed @PG IDs. */
  add(header: Header, number: number, programs?: Map<string, string>): Map<string, string> {
    const renamed = new Map<string, string>()
    const lines = header.linesOf(this.type)
    // Where an input repeats an ID, its first line counts.
    const waiting = new Map(lines.toReversed().map((line) => [idOf(line), line]))
    const place = (id: string): void => {
      const line = waiting.get(id)
      if (line === undefined) return
      waiting.delete(id)
      const program = headerField(line, this.link) ?? ''
      if (!programs && program) place(program)
      const linked = withField(line, this.link, (programs ?? renamed).get(program))
      // Two equal @PG lines differ if they follow different programs. @RG lines are compared as given.
      const fields = (programs ? line : linked).split('\t').sort().join('\t')
      if (!this.known.has(fields)) {
        this.known.set(fields, this.freeId(id, number))
        this.lines.push(withField(linked, 'ID', this.known.get(fields)))
      }
      if (this.known.get(fields) !== id) renamed.set(id, this.known.get(fields)!)
    }
    lines.map(idOf).forEach(place)
    return renamed
  }

  private freeId(wanted: string, number: number): string {
    let id = wanted
    while (this.taken.has(id) || (id !== wanted && this.declared.has(id))) id += `-${number}`
    this.taken.add(id)
    return id
  }
}

function idOf(line: string): string {
  return headerField(line, 'ID') ?? ''
}

function withField(line: string, name: string, value: string | undefined): string {
  if (value === undefined) return line
  return line.replace(new RegExp(`\t${name}:[^\t]*`), () => `\t${name}:${value}`)
}
