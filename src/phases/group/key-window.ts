import type { NearKey, NearStep, SetFingerprint } from '../../model/step.js'
import { DedupError } from '../../util/errors.js'
import { grouped } from '../../util/numbers.js'

/** The keys that are gathered before the rule is applied, and that are held whatever the budget. */
const KEYS_PER_ROUND = 4096
const MIN_CAPACITY = 100_000

/** An object on the heap with four doubles, and what the rule needs for it. */
const BYTES_PER_KEY = 200

interface Key extends NearKey, SetFingerprint {
  size: number
}

/**
 * Applies rule 20 to a sorted stream of keys. It holds only the keys that those still to come could
 * affect, so it gives the result of applying the rule to all keys at once.
 */
export class KeyWindow {
  private keys: Key[] = []
  /** The keys before this first position are decided. */
  private decidedUpTo = -Infinity
  private nextRound = KEYS_PER_ROUND
  private readonly capacity: number

  /** `onJoin` is called for each key that is taken in, in the order of the keys. */
  constructor(
    private readonly rule: NearStep,
    private readonly tolerance: number,
    bytes: number,
    private readonly onJoin: (key: Key, taker: Key) => void,
  ) {
    this.capacity = Math.max(MIN_CAPACITY, Math.floor(bytes / BYTES_PER_KEY))
  }

  /** Counts one template. */
  add(first: number, second: number, major: number, minor: number): void {
    const last = this.keys.at(-1)
    if (last?.first === first && last.second === second) return void last.size++
    if (this.keys.length >= this.nextRound) this.makeRoom(first)
    this.keys.push({ first, second, size: 1, major, minor })
  }

  close(): void {
    this.decideUpTo(Infinity)
  }

  private makeRoom(nextFirst: number): void {
    this.decideUpTo(nextFirst - this.rule.reachOf(this.keys, this.tolerance))
    // With less than a quarter free, the same keys would be decided too many times.
    if (this.keys.length > 0.75 * this.capacity) {
      throw new DedupError(undefined, {
        cause: `with --tolerance ${this.tolerance}, more than ${grouped(Math.floor(0.75 * this.capacity))} distinct keys in one region depend on each other, which is all that fit in memory`,
        remedy: 'Raise --memory, or lower --tolerance.',
      })
    }
    this.nextRound = Math.min(this.capacity, 2 * this.keys.length + KEYS_PER_ROUND)
  }

  private decideUpTo(position: number): void {
    const { keys, tolerance, decidedUpTo } = this
    if (position <= decidedUpTo || position <= keys[0].first) return
    const takers = this.rule.takersOf(keys, tolerance)
    this.keys = keys.filter((key, i) => {
      if (key.first >= position) return true
      if (takers[i] !== i && key.first >= decidedUpTo) this.onJoin(key, keys[takers[i]])
      // A set that stayed free may still take in sets that are not yet decided.
      return key.first >= position - tolerance && (takers[i] === i || key.first < decidedUpTo)
    })
    this.decidedUpTo = position
  }
}
