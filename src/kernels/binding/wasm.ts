// Loads kernels.wasm, once for each thread, and manages its memory.
import { readFileSync } from 'node:fs'
import { KERNELS_URL } from '../../util/assets.js'
import { parseFloat32Text, spellFloat } from '../../util/floats.js'
import { Page } from '../../util/page.js'
import type { KernelReport } from './abi.js'
import type { Kernels } from './kernels.js'

/** Reference names for the kernels, in memory that threads share. The aliases come last. */
export interface ReferenceTable {
  id: number
  count: number
  hasAliases: boolean
  longestName: number
  bytes: Uint8Array
}

const PAGE_BYTES = 65536

/**
 * Kernels work in whole vectors and check bounds once per iteration, so they may read or write up
 * to this many bytes past a buffer.
 */
const PADDING = 512

/** A range of the kernels' memory. */
export interface MemoryRange {
  at: number
  length: number
}

export function endOfRange({ at, length }: MemoryRange): number {
  return at + length
}

/**
 * An instance of the kernels, with a bump allocator for its memory. `reset` frees all allocations
 * before each task.
 */
export class Wasm {
  readonly kernels: Kernels
  /**
   * `page` and `bytes` are replaced when the memory grows, so do not keep them across `allocate`.
   */
  page!: Page
  bytes!: Buffer
  private readonly memory: WebAssembly.Memory
  private readonly reportAt: number
  private floor: number
  private top: number
  private referencesId: number | undefined

  constructor() {
    const floats = {
      readFloat: (start: number, end: number): number =>
        parseFloat32Text(this.bytes.toString('latin1', start, end)),
      appendFloat: (out: number, value: number, isExact: number): number =>
        out + this.bytes.write(spellFloat(value, isExact ? 'exact' : 'short'), out, 'latin1'),
    }
    const module = new WebAssembly.Module(readFileSync(KERNELS_URL))
    const { exports } = new WebAssembly.Instance(module, { floats })
    this.kernels = exports as unknown as Kernels
    this.memory = exports.memory as WebAssembly.Memory
    this.reportAt = this.kernels.reportAddress()
    this.top = this.floor = this.kernels.heapBase()
    this.attach()
  }

  /** Frees all allocations, and loads `references` as the kernels' table of reference names. */
  reset(references?: ReferenceTable): this {
    if (references && references.id !== this.referencesId) this.loadReferences(references)
    this.kernels.useAliases(references?.hasAliases ? 1 : 0)
    this.top = this.floor
    return this
  }

  allocate(length: number): number {
    const at = (this.top + 15) & ~15
    this.top = at + length + PADDING
    if (this.top > this.bytes.length) {
      this.memory.grow(Math.ceil((this.top - this.bytes.length) / PAGE_BYTES))
      this.attach()
    }
    return at
  }

  copyIn(bytes: Uint8Array): number {
    const at = this.allocate(bytes.length)
    this.bytes.set(bytes, at)
    return at
  }

  slice({ at, length }: MemoryRange): Buffer {
    return this.bytes.subarray(at, at + length)
  }

  word(at: number): number {
    return this.page.word(at)
  }

  report(field: KernelReport): number {
    return this.word(this.reportAt + field)
  }

  private loadReferences({ id, count, bytes }: ReferenceTable): void {
    this.top = this.kernels.heapBase()
    const table = this.copyIn(bytes)
    const slotCount = 2 ** Math.ceil(Math.log2(2 * count + 1))
    const slots = this.allocate(4 * slotCount)
    this.bytes.fill(0, slots, slots + 4 * slotCount)
    this.kernels.useReferences(table, count, slots, slotCount)
    this.floor = this.top
    this.referencesId = id
  }

  private attach(): void {
    this.bytes = Buffer.from(this.memory.buffer)
    this.page = new Page(this.bytes)
  }
}

let instance: Wasm | undefined

/** This thread's kernels, with their memory free for a new task. */
export function startTask(references?: ReferenceTable): Wasm {
  return (instance ??= new Wasm()).reset(references)
}
