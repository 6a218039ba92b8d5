// Makes each stage from the settings: loads its plugins and opens its files.
import type { Message } from '../formats/message.js'
import { DEFAULT_OPTICAL_DISTANCE, type Settings } from '../options.js'
import { loadKeyRule, loadScoreRule } from '../plugin/rules.js'
import { annotate5p } from '../stages/annotate-5p.js'
import { dedupKey } from '../stages/dedup-key.js'
import { pairGroup } from '../stages/pair-group.js'
import { pickBest } from '../stages/pick-best.js'
import type { Run } from '../stages/plumbing/run.js'
import type { Stage } from '../stages/plumbing/stage.js'
import type { Filter } from '../stages/plumbing/stream.js'
import { samParse } from '../stages/sam-parse.js'
import { samWrite } from '../stages/sam-write.js'
import { formatOf } from './output-format.js'
import { Reports } from './reports.js'

export type StageName =
  'sam-parse' | 'annotate-5p' | 'pair-group' | 'dedup-key' | 'pick-best' | 'sam-write'

/** Those that hold rows take the share of the run's memory that they may use. */
export class StageMaker {
  readonly reports: Reports

  constructor(
    private readonly settings: Settings,
    private readonly run: Run,
  ) {
    this.reports = new Reports(settings, run)
  }

  samParse(willReplay = false): Filter<string, Message> {
    return samParse({ reference: this.settings.reference, willReplay }, this.run)
  }

  annotate5p(): Stage {
    return annotate5p()
  }

  pairGroup(share = 1): Stage {
    return pairGroup(this.settings, this.run, this.run.budget.share(share))
  }

  async dedupKey(): Promise<Stage> {
    const rules = []
    for (const choice of this.settings.key) rules.push(await loadKeyRule(choice))
    return dedupKey(rules, this.run)
  }

  async pickBest(share = 1): Promise<Stage> {
    const { settings, run, reports } = this
    const { mark, tagDuplicates, metrics } = settings
    const isOpticalNeeded = tagDuplicates || metrics !== undefined
    const opticalDistance =
      settings.opticalDistance ?? (isOpticalNeeded ? DEFAULT_OPTICAL_DISTANCE : 0)
    const score = await loadScoreRule(settings.score)
    return pickBest(
      { score, mark, tagDuplicates, opticalDistance, ...reports.open() },
      run,
      run.budget.share(share),
    )
  }

  samWrite(share = 1): Promise<Stage> {
    const { settings, run } = this
    const { commandLine = 'sam-dedup' } = settings
    return samWrite(
      { ...settings, ...formatOf(settings), commandLine },
      run,
      run.budget.share(share),
    )
  }

  /** A stage that follows NDJSON, with all the memory to itself. */
  async alone(name: Exclude<StageName, 'sam-parse'>): Promise<Stage> {
    if (name === 'annotate-5p') return this.annotate5p()
    if (name === 'pair-group') return this.pairGroup()
    if (name === 'dedup-key') return this.dedupKey()
    return name === 'pick-best' ? this.pickBest() : this.samWrite()
  }
}
