import { Fingerprint } from '../util/fingerprint.js'
import { withoutControls } from '../util/text.js'

/** Picard's name for it, which its metrics table shows. */
export const UNKNOWN_LIBRARY = 'Unknown Library'

export interface Library {
  readonly id: number
  readonly name: string
}

export interface ReadGroup {
  /** A 32-bit hash of the ID. */
  readonly code: number
  /** The ID, if the header has no @RG line for it. */
  readonly undeclared?: string
  readonly library: Library
}

export interface Program {
  name: string
  version: string
  commandLine: string
}

/** A SAM header: its lines, untouched, and what the rules need to know of them. */
export class Header {
  /** By `id`: those that read groups declare, then any met among the records. */
  readonly libraries: Library[] = []
  /** The references that have other names (`@SQ AN`), by each of those. */
  readonly aliases = new Map<string, { id: number; name: string }>()
  private places: Map<string | undefined, number> | undefined
  private readonly librariesByName = new Map<string, Library>()
  private readonly readGroups = new Map<string, ReadGroup>()

  constructor(readonly lines: readonly string[] = []) {
    for (const line of this.linesOf('@RG')) {
      const id = headerField(line, 'ID') ?? ''
      const library = headerField(line, 'LB') ?? UNKNOWN_LIBRARY
      if (!this.readGroups.has(id)) this.readGroups.set(id, this.newReadGroup(id, library))
    }
    this.findAliases()
  }

  linesOf(type: string): string[] {
    return this.lines.filter((line) => line.startsWith(`${type}\t`))
  }

  /** The place of a reference among the @SQ lines. Those that have none come last. */
  placeOf(reference: string): number {
    this.places ??= new Map(this.linesOf('@SQ').map((line, id) => [headerField(line, 'SN'), id]))
    return this.places.get(reference) ?? Infinity
  }

  library(name: string): Library {
    let library = this.librariesByName.get(name)
    if (library === undefined) {
      library = { id: this.libraries.length, name }
      this.libraries.push(library)
      this.librariesByName.set(name, library)
    }
    return library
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

  /** A copy with one more @PG line, chained to the last program that no other follows. */
  withProgram({ name, version, commandLine }: Program): Header {
    const programs = this.linesOf('@PG')
    const ids = programs.map((line) => headerField(line, 'ID'))
    const followed = new Set(programs.map((line) => headerField(line, 'PP')))
    const previous = ids.findLast((id) => !followed.has(id)) ?? ids.at(-1)
    let id = name
    for (let n = 1; ids.includes(id); n++) id = `${name}.${n}`
    const fields = [`ID:${id}`, `PN:${name}`, ...(previous ? [`PP:${previous}`] : [])]
    fields.push(`VN:${version}`, `CL:${withoutControls(commandLine)}`)
    return new Header([...this.lines, ['@PG', ...fields].join('\t')])
  }

  /** A name that is some reference's own is no alias. */
  private findAliases(): void {
    const references = this.linesOf('@SQ')
    references.forEach((line, id) => {
      for (const alias of headerField(line, 'AN')?.split(',') ?? []) {
        if (!this.aliases.has(alias)) {
          this.aliases.set(alias, { id, name: headerField(line, 'SN') ?? '' })
        }
      }
    })
    if (this.aliases.size === 0) return
    for (const name of ['', '*', '=', ...references.map((line) => headerField(line, 'SN') ?? '')]) {
      this.aliases.delete(name)
    }
  }

  private newReadGroup(id: string, library: string): ReadGroup {
    return { code: new Fingerprint().reset().addText(id).c, library: this.library(library) }
  }
}

export function headerField(line: string, name: string): string | undefined {
  const start = line.indexOf(`\t${name}:`)
  if (start < 0) return undefined
  const end = line.indexOf('\t', start + 1)
  return line.slice(start + name.length + 2, end < 0 ? undefined : end)
}
