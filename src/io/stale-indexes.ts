import { existsSync } from 'node:fs'
import { extname } from 'node:path'
import { isFile } from './input.js'

/**
 * For each index extension, the data file extensions that it may replace. For example, the index of
 * out.bam may be named out.bai.
 */
const INDEXED: Record<string, string[]> = {
  '.bai': ['.bam', '.gz', '.bgz'],
  '.csi': ['.bam', '.gz', '.bgz', '.bcf'],
  '.crai': ['.cram'],
}

/** The names under which samtools looks for an index: for in.bam, in.bam.bai and then in.bai. */
export function indexNames(file: string, extensions = Object.keys(INDEXED)): string[] {
  const bare = file.slice(0, file.length - extname(file).length)
  return extensions.flatMap((extension) => [file + extension, bare + extension])
}

export interface FoundIndex {
  path: string
  /** Another existing file that this index could belong to. */
  alsoOf: string | undefined
}

/** The indexes that a reader of `file` would find: out.bam.bai, out.bai and their like. */
export function indexesOf(file: string): FoundIndex[] {
  const extension = extname(file)
  return Object.entries(INDEXED).flatMap(([kind, extensions]) => {
    const prefixes = [file]
    if (extensions.includes(extension.toLowerCase())) {
      prefixes.push(file.slice(0, -extension.length))
    }
    return prefixes
      .filter((prefix) => existsSync(prefix + kind))
      .map((prefix) => {
        const owners = [prefix, ...extensions.map((other) => prefix + other)]
        return {
          path: prefix + kind,
          alsoOf: owners.find((other) => other !== file && isFile(other)),
        }
      })
  })
}
