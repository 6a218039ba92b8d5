// --explain: follows the templates of one name through the sets.
import type { Template } from '../../model/template.js'
import { DedupError, quote } from '../../util/errors.js'
import { counted } from '../../util/numbers.js'
import { withoutControls } from '../../util/text.js'
import { type Candidate, compareCandidates, compareScores } from './candidate.js'
import type { DuplicateSet, Verdict } from './duplicate-set.js'
import { setOf } from './sets.js'

const MAX_RIVALS = 20
const MAX_TEMPLATES = 20

const KIND_NAMES = {
  pair: 'a pair',
  lone: 'a lone read',
  unmated: 'an unmated read',
  readless: 'no reads',
}

interface Watched {
  candidate: Candidate | undefined
  set?: { major: number; minor: number }
  lines: string[]
}

export class Explainer {
  private readonly watched: Watched[] = []

  constructor(private readonly qname: string) {}

  notice(template: Template, candidate: Candidate | undefined): void {
    const isAsked =
      template.qname === this.qname || template.qname === this.qname.replace(/\/[12]$/, '')
    if (!isAsked || this.watched.length === MAX_TEMPLATES) return
    const { key, library } = template
    const lines = [
      `${template.qname}: ${KIND_NAMES[candidate?.kind ?? 'readless']}`,
      `library  ${library!.name}`,
    ]
    const watched: Watched = { candidate, lines }
    this.watched.push(watched)
    if (!candidate || !key) {
      return void lines.push('verdict  kept: with no primary, mapped record it has no key')
    }
    lines.push(`key      ${key.text}`, `score    ${JSON.stringify(candidate.score)}`)
    if (candidate.kind === 'unmated') {
      return void lines.push(
        'verdict  kept: its mate is missing from the input, so it is never a duplicate',
      )
    }
    const { major, minor } = setOf(library!.id, key)
    watched.set = { major, minor }
  }

  inspect(set: DuplicateSet, major: number, minor: number): void {
    for (const { candidate, set: its, lines } of this.watched) {
      if (its?.major === major && its.minor === minor) lines.push(...describeSet(candidate!, set))
    }
  }

  text(inputName: string): string {
    if (this.watched.length === 0) {
      throw new DedupError(inputName, {
        cause: `no template with a primary record is named ${quote(this.qname)}`,
        remedy:
          'Give --explain the whole QNAME of a read, and one that --unpaired drop does not leave out.',
      })
    }
    return this.watched
      .map(({ lines }) => `${lines.map(withoutControls).join('\n  ')}\n`)
      .join('\n')
  }
}

function describeSet(own: Candidate, set: DuplicateSet): string[] {
  let rivals: Candidate[] = []
  let verdict: Verdict | undefined
  set.judge((member, its) => {
    if (member.order === own.order) verdict = its
    else rivals = [...rivals, member].sort((a, b) => compareCandidates(b, a)).slice(0, MAX_RIVALS)
  })
  const unlisted = set.size - 1 - rivals.length
  return [
    `verdict  ${describeVerdict(own, verdict!, rivals[0])}`,
    `set      ${counted(set.size, 'template')}`,
    ...rivals.map((rival) => {
      const note = rival.hasFailedQc ? ', failed QC' : ''
      return `rival    ${nameOf(rival)}, score ${JSON.stringify(rival.score)}${note}`
    }),
    ...(unlisted > 0 ? [`and ${counted(unlisted, 'weaker rival')}`] : []),
  ]
}

function describeVerdict(
  own: Candidate,
  { isDuplicate, winner }: Verdict,
  runnerUp: Candidate | undefined,
): string {
  if (isDuplicate) return `duplicate: it lost to ${nameOf(winner!)}, ${whyBetter(winner!, own)}`
  if (!runnerUp) return 'kept: it has no rival, and won unopposed'
  return `kept: it won over ${nameOf(runnerUp)}, ${whyBetter(own, runnerUp)}`
}

function whyBetter(winner: Candidate, loser: Candidate): string {
  if (winner.kind !== loser.kind) {
    return `because a lone read loses to ${KIND_NAMES[winner.kind]} with the same end`
  }
  if (winner.hasFailedQc !== loser.hasFailedQc) {
    return `because ${nameOf(loser)} has a read that failed QC`
  }
  if (compareScores(winner.score, loser.score) === 0) {
    return `because the scores tie and ${nameOf(winner)} comes first in the input`
  }
  return `because ${JSON.stringify(winner.score)} is a higher score than ${JSON.stringify(loser.score)}`
}

function nameOf({ name }: Candidate): string {
  return JSON.parse(name) as string
}
