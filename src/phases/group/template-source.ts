import type { Candidate } from '../../model/candidate.js'
import type { Template } from '../../model/template.js'
import type { Budget } from '../../spill/budget.js'

/** Finds the whole templates of some candidates again, for a step that needs more than their rows. */
export interface TemplateSource {
  /** Requests a member's template. `slot` numbers the requests, counting up from 0. */
  want(member: Candidate, slot: number): void
  /**
   * Loads the requested templates, after the last call of `want`. Returns a function that gives the
   * templates of one set's members. It must be called in slot order, and its result is valid until
   * its next call.
   */
  load(budget: Budget): Promise<(members: readonly Candidate[]) => Template[]>
}
