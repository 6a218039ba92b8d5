import type { Alignment } from '../model/alignment.js'
import { Flag } from '../model/flags.js'
import type { Template } from '../model/template.js'
import type { KeyRule } from '../plugin/rules.js'
import { quote } from '../util/errors.js'
import { counted, grouped } from '../util/numbers.js'

/** No Illumina read is longer than this, even where a pair has been merged. */
const MAX_SHORT_READ = 600

/** What dedup-key counts and warns of. */
export class KeyCounts {
  templates = 0
  /** The templates that the key plugins were asked about, and those for which one found nothing. */
  asked = 0
  missing = 0
  /** For each plugin, how often it returned an empty string, and how often null. */
  readonly empty: number[]
  readonly exempt: number[]
  /** The templates of a read group that has no @RG line, and the ID of one such group. */
  undeclared = 0
  undeclaredId: string | undefined = undefined
  longSingleReads = 0

  constructor(plugins: number) {
    this.empty = Array<number>(plugins).fill(0)
    this.exempt = Array<number>(plugins).fill(0)
  }

  addTemplate({ primaries, readGroup: { undeclared } }: Template): void {
    this.templates++
    if (undeclared === undefined || primaries.length === 0) return
    this.undeclared++
    this.undeclaredId ??= undeclared
  }

  addRead(read: Alignment): void {
    if (read.flag & Flag.Paired || read.referenceLength <= MAX_SHORT_READ) return
    // A short read of RNA can span an intron. Decoding QUAL is much quicker than decoding CIGAR.
    const { qual } = read
    if (qual === '*' ? !read.cigar.includes('N') : qual.length > MAX_SHORT_READ) {
      this.longSingleReads++
    }
  }

  *warnings(rules: readonly KeyRule[], hasHeader: boolean): Generator<string> {
    if (!hasHeader && this.templates > 0) {
      yield 'the stream has no header line, so the libraries are lost, and all reads count as one library. Make any filter keep the lines whose type is "header" or "end".'
    } else if (this.undeclared > 0) {
      yield `${counted(this.undeclared, 'template')} of a read group that the header does not declare, such as ${quote(this.undeclaredId!)}. They count as the unknown library.`
    }
    if (this.longSingleReads > 0) {
      yield `${counted(this.longSingleReads, 'single read')} of more than ${MAX_SHORT_READ} bases. Copies of long reads have ragged ends, so exact keys will miss most of them. Add --full-length and --tolerance N; sam-dedup-recipes(7) has values.`
    }
    for (const [i, rule] of rules.entries()) {
      const [empty, exempt] = [this.empty[i], this.exempt[i]]
      const subject = `the key plugin ${rule.typed}`
      const among = `of ${counted(this.asked, 'template')}`
      const { check, toKeep } = adviceFor(rule)
      if (empty > 0 && empty === this.asked) {
        yield `${subject} found nothing in any ${among}, so it split no set. ${check}`
      } else if (empty > 0) {
        yield `${subject} found nothing in ${grouped(empty)} ${among}. Those count as equal, and are deduplicated with each other. ${toKeep}`
      }
      if (exempt > 0 && exempt === this.asked) {
        yield `${subject} gave no value for any ${among}. Templates without one are kept, so nothing is a duplicate. ${check}`
      }
    }
  }
}

/** What to check if a key never has a value, and how to keep the templates that lack one. */
function adviceFor({ isBuiltIn, name }: KeyRule): { check: string; toKeep: string } {
  if (!isBuiltIn) {
    return {
      check: 'Check the names of the tags and fields that it reads.',
      toKeep: 'To keep them all, return null in place of an empty string.',
    }
  }
  if (name === 'sample') {
    const check = 'It needs an RG tag on each read, and an SM on each @RG line.'
    return { check, toKeep: check }
  }
  return { check: 'Do the reads have its tag?', toKeep: 'To keep them all, add missing=keep.' }
}
