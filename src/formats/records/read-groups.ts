import type { Header, ReadGroup } from '../../model/header.js'

const MAX_CACHED = 65536

/** Read groups by the two halves of the hash of their ID, which a row has. */
export class ReadGroups {
  private readonly known = new Map<number, { high: number; readGroup: ReadGroup }>()

  constructor(private readonly header: Header) {}

  find(low: number, high: number): ReadGroup | undefined {
    const known = this.known.get(low)
    return known?.high === high ? known.readGroup : undefined
  }

  learn(low: number, high: number, id: unknown): ReadGroup {
    const readGroup = this.header.readGroup(id)
    if (this.known.size === MAX_CACHED) this.known.clear()
    this.known.set(low, { high, readGroup })
    return readGroup
  }
}
