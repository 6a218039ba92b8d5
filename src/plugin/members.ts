// The members that a plugin may have, and what each must return.
import type { Score } from '../model/lines.js'
import type { Member } from '../model/plugin.js'

const MAX_SCORE_PARTS = 4

/**
 * For each member: the option that uses it, the stage of that option, and what its argument is
 * called.
 */
export const MEMBERS: Record<Member, { option: string; stage: string; argument: string }> = {
  filter: { option: '--filter', stage: 'pair-group', argument: 'template' },
  key: { option: '--key', stage: 'dedup-key', argument: 'template' },
  score: { option: '--score', stage: 'pick-best', argument: 'template' },
  pick: { option: '--pick', stage: 'pick-best', argument: 'templates' },
  collapse: { option: '--collapse', stage: 'pick-best', argument: 'templates' },
  tags: { option: '--add-tags', stage: 'pick-best', argument: 'record' },
}

export function membersOf(plugin: object): Member[] {
  return (Object.keys(MEMBERS) as Member[]).filter(
    (member) => typeof (plugin as Record<Member, unknown>)[member] === 'function',
  )
}

/** What a member that is given one template must return. */
export interface MemberResult<Result> {
  wanted: string
  /** The value as the stages use it, or `undefined` if it is not what is wanted. */
  read(this: void, value: unknown): Result | undefined
}

export const FILTER: MemberResult<boolean> = {
  wanted: 'true or false, or a number',
  read: (value) => (typeof value === 'boolean' || Number.isFinite(value) ? !!value : undefined),
}

export const KEY: MemberResult<string | null> = {
  wanted: 'a string or null',
  read: (value) => (typeof value === 'string' || value === null ? value : undefined),
}

export const SCORE: MemberResult<Score> = {
  wanted: `a finite number or a boolean, or an array of 1 to ${MAX_SCORE_PARTS} of them`,
  read(value) {
    if (!Array.isArray(value)) return numberOf(value)
    if (value.length === 0 || value.length > MAX_SCORE_PARTS) return undefined
    // Copy the array, since a rule may reuse the same one for every call.
    const parts = new Array<number>(value.length)
    for (let i = 0; i < value.length; i++) {
      const part = numberOf(value[i])
      if (part === undefined) return undefined
      parts[i] = part
    }
    return parts
  },
}

function numberOf(value: unknown): number | undefined {
  return typeof value === 'boolean' || Number.isFinite(value) ? Number(value) : undefined
}
