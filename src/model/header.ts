import { Fingerprint } from '../util/fingerprint.js'
import { NameIndex } from '../util/name-index.js'
import { withoutControls } from '../util/text.js'
import { TextList } from '../util/text-list.js'

/** Picard's name for the library of reads that have none. */
export const UNKNOWN_LIBRARY = 'Unknown Library'

export interface Library {
  readonly id: number
  readonly name: string
}

export interface ReadGroup {
  /** Empty for records without an RG tag. */
  readonly id: string
  /** A 32-bit hash of the ID. */
  readonly code: number
  /** The ID, if the header has no @RG line for it. */
  readonly undeclared?: string
  readonly library: Library
  readonly sample?: string
}

export interface Program {
  name: string
  version: string
  commandLine: string
}

/** A SAM header: its lines, and what the rules need to know of them. It never changes. */
export class Header {
  readonly lines: TextList
  /**
   * Indexed by library `id`. The read groups' libraries come first, followed by the unknown library
   * unless it is already among them.
   */
  readonly libraries: Library[] = []
  /** How many of the libraries belong to a read group. */
  readonly declaredLibraries: number
  /** For each alias (`@SQ AN`), the reference that it stands for. */
  readonly aliases = new Map<string, { id: number; name: string }>()
  /** The indexes of the @SQ lines in `lines`. */
  private readonly references: Uint32Array
  private names: NameIndex | undefined
  private readonly librariesByName = new Map<string, Library>()
  private readonly readGroups = new Map<string, ReadGroup>()

  constructor(lines: Iterable<string> = []) {
    this.lines = lines instanceof TextList ? lines : new TextList(lines)
    const references = new Uint32Array(this.lines.length)
    let count = 0
    for (let i = 0; i < this.lines.length; i++) {
      const line = this.lines.at(i)
      if (line.startsWith('@RG\t')) this.addReadGroup(line)
      if (!line.startsWith('@SQ\t')) continue
      this.addAliases(line, count)
      references[count++] = i
    }
    this.references = references.subarray(0, count)
    this.declaredLibraries = this.libraries.length
    this.addLibrary(UNKNOWN_LIBRARY)
    // Ignore an alias that is also the SN of a reference.
    for (const alias of this.aliases.keys()) {
      if (['', '*', '='].includes(alias) || this.placeOf(alias) < count) this.aliases.delete(alias)
    }
  }

  get referenceCount(): number {
    return this.references.length
  }

  /** Finds a reference by its `SN`. */
  get referenceNames(): NameIndex {
    return (this.names ??= new NameIndex(this.referenceCount, (id) => this.referenceName(id)))
  }

  referenceLine(id: number): string {
    return this.lines.at(this.references[id])
  }

  referenceName(id: number): string {
    return headerField(this.referenceLine(id), 'SN') ?? ''
  }

  /** NaN if the @SQ line has no `LN`. */
  referenceLength(id: number): number {
    return Number(headerField(this.referenceLine(id), 'LN') || NaN)
  }

  /** The index of a reference among the @SQ lines, or Infinity if the header lacks it. */
  placeOf(reference: string): number {
    const id = this.referenceNames.indexOf(reference)
    return id < 0 ? Infinity : id
  }

  /** Finds a reference by its name or by an alias from `AN`. */
  idOf(name: string): number | undefined {
    const id = this.referenceNames.indexOf(name)
    return id < 0 ? this.aliases.get(name)?.id : id
  }

  linesOf(type: string): string[] {
    const found = []
    for (const line of this.lines) if (line.startsWith(`${type}\t`)) found.push(line)
    return found
  }

  get declaredReadGroups(): ReadGroup[] {
    return [...this.readGroups.values()]
  }

  library(name: string): Library | undefined {
    return this.librariesByName.get(name)
  }

  /** The read group that an RG tag names. Undeclared ones belong to the unknown library. */
  readGroup(tag: unknown): ReadGroup {
    const id = typeof tag === 'string' ? tag : ''
    return (
      this.readGroups.get(id) ?? {
        ...this.newReadGroup(id, UNKNOWN_LIBRARY),
        undeclared: id || undefined,
      }
    )
  }

  /** A copy with these lines at its end. */
  withLines(added: readonly string[]): Header {
    if (added.length === 0) return this
    const lines = new TextList(this.lines)
    for (const line of added) lines.push(line)
    return new Header(lines)
  }

  /** A new @PG line. Its PP names the last program that is not yet the PP of another. */
  programLine({ name, version, commandLine }: Program, wantedId = name): string {
    const programs = this.linesOf('@PG')
    const ids = programs.map((line) => headerField(line, 'ID'))
    const followed = new Set(programs.map((line) => headerField(line, 'PP')))
    const previous = ids.findLast((id) => !followed.has(id)) ?? ids.at(-1)
    let id = wantedId
    for (let n = 1; ids.includes(id); n++) id = `${wantedId}.${n}`
    const fields = [`ID:${id}`, `PN:${name}`, ...(previous ? [`PP:${previous}`] : [])]
    fields.push(`VN:${version}`, `CL:${withoutControls(commandLine)}`)
    return ['@PG', ...fields].join('\t')
  }

  private addAliases(line: string, id: number): void {
    for (const alias of headerField(line, 'AN')?.split(',') ?? []) {
      if (this.aliases.has(alias)) continue
      this.aliases.set(alias, { id, name: headerField(line, 'SN') ?? '' })
    }
  }

  private addReadGroup(line: string): void {
    const id = headerField(line, 'ID') ?? ''
    if (this.readGroups.has(id)) return
    const library = headerField(line, 'LB') ?? UNKNOWN_LIBRARY
    this.addLibrary(library)
    this.readGroups.set(id, { ...this.newReadGroup(id, library), sample: headerField(line, 'SM') })
  }

  private addLibrary(name: string): void {
    if (this.librariesByName.has(name)) return
    this.libraries.push({ id: this.libraries.length, name })
    this.librariesByName.set(name, this.libraries.at(-1)!)
  }

  private newReadGroup(id: string, library: string): ReadGroup {
    return { id, code: new Fingerprint().reset().addText(id).c, library: this.library(library)! }
  }
}

export function headerField(line: string, name: string): string | undefined {
  const start = line.indexOf(`\t${name}:`)
  if (start < 0) return undefined
  const end = line.indexOf('\t', start + 1)
  return line.slice(start + name.length + 2, end < 0 ? undefined : end)
}
