// Decodes single fields of a checked BAM record, giving the values that they would have in SAM text
// (SAM specification, 4.2).
import { Bam, Fault } from '../../kernels/binding/abi.js'
import { startTask } from '../../kernels/binding/wasm.js'
import type { Page } from '../../util/page.js'
import { decodeRange } from '../../util/text.js'
import { decodeTags, findCigarTag } from '../bam/decode-tags.js'
import { unprintableProblem } from '../faults.js'
import type { Tags } from '../sam/add-tag.js'
import { ScannedAlignment } from './scanned-alignment.js'

const OPERATIONS = 'MIDNSHP=X'
const SOFT_CLIP = OPERATIONS.indexOf('S')

export class BamAlignment extends ScannedAlignment {
  get qname(): string {
    return decodeRange(
      this.page.bytes,
      this.start + Bam.Name,
      cigarStart(this.page, this.start) - 1,
    )
  }

  get rname(): string {
    return this.nameOf(this.field(Bam.Reference))
  }

  get cigar(): string {
    const { page, start, longCigarTag: tag } = this
    const first = tag < 0 ? cigarStart(page, start) : tag + 8
    const last = tag < 0 ? seqStart(page, start) : first + 4 * page.word(tag + 4)
    let cigar = ''
    for (let at = first; at < last; at += 4) {
      const operation = page.word(at)
      cigar += (operation >>> 4) + OPERATIONS[operation & 15]
    }
    return cigar || '*'
  }

  get rnext(): string {
    const id = this.field(Bam.MateReference)
    return id >= 0 && id === this.field(Bam.Reference) ? '=' : this.nameOf(id)
  }

  get pnext(): number {
    return this.field(Bam.MatePos) + 1
  }

  get tlen(): number {
    return this.field(Bam.Tlen)
  }

  protected get ownSeq(): string {
    return this.printed('printBases')
  }

  protected get ownQual(): string {
    return this.printed('printQualities')
  }

  protected ownTags(only?: string): Tags {
    const { page, start, stop } = this
    return decodeTags(page.bytes, tagsStart(page, start), stop, this.longCigarTag, only)
  }

  /** Where the CG tag starts, if it holds the true CIGAR (4.2.2); else -1. */
  private get longCigarTag(): number {
    const { page, start } = this
    const first = cigarStart(page, start)
    const placeholder = (this.field(Bam.SeqLength) << 4) | SOFT_CLIP
    const isPlaceholder = first < seqStart(page, start) && (page.word(first) | 0) === placeholder
    return isPlaceholder ? findCigarTag(page.bytes, tagsStart(page, start), this.stop) : -1
  }

  private field(offset: Bam): number {
    return this.page.view.getInt32(this.start + offset, true)
  }

  private nameOf(id: number): string {
    if (id < 0) return '*'
    const { referenceNames, header } = this.page.source
    return referenceNames.find(id, 0) ?? referenceNames.learn(id, 0, header.referenceName(id))
  }

  /**
   * Frees the kernels' memory, so no caller may hold any of it while a step runs. Only the qualities
   * can fail, where one is too high for SAM.
   */
  private printed(kernel: 'printBases' | 'printQualities'): string {
    const wasm = startTask()
    const [record, out] = [wasm.copyIn(this.range()), wasm.allocate(this.field(Bam.SeqLength))]
    const end = wasm.kernels[kernel](out, record)
    if (end === 0) throw this.page.source.errorAt(this.index, unprintableProblem(Fault.Qual))
    return wasm.bytes.toString('latin1', out, end)
  }
}

function cigarStart(page: Page, record: number): number {
  return record + Bam.Name + page.bytes[record + Bam.NameLength]
}

function seqStart(page: Page, record: number): number {
  return cigarStart(page, record) + 4 * page.view.getUint16(record + Bam.CigarCount, true)
}

export function tagsStart(page: Page, record: number): number {
  const bases = page.word(record + Bam.SeqLength)
  return seqStart(page, record) + ((bases + 1) >> 1) + bases
}
