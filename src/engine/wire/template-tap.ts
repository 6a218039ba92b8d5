// A tap on pair-group or dedup-key needs whole template lines, which a replay does without. The two
// stages here stand around those, so that pick-best and sam-write still get to replay the input.
import { isFollower } from '../../model/alignment.js'
import type { PositionKey } from '../../model/key.js'
import { Bitset } from '../../spill/bitset.js'
import { Primaries } from '../pairing/template-sink.js'
import { batchOf, type Message, type Start, type Templates, type Tie } from '../run/message.js'
import type { Replay } from '../run/replay.js'
import type { Stage } from '../run/stage.js'

const TIES_PER_BATCH = 4096

export function linesBesideReplay(): { beforePairGroup: Stage; afterDedupKey: Stage } {
  let replay: Replay | undefined
  let start: Start
  const seen = new Bitset()

  function hideReplay(message: Message): Message[] {
    if (message.type !== 'start') return [message]
    replay = message.replay
    return [{ ...message, replay: undefined }]
  }

  function restoreReplay(message: Message): Iterable<Message> {
    if (message.type === 'start') return [(start = { ...message, replay })]
    return message.type === 'templates' ? splitOffFollowers(message) : [message]
  }

  /** As pair-group would have handed them on. */
  function splitOffFollowers({ items, release }: Templates): Message[] {
    const templates = []
    const ties: Tie[] = []
    for (const { alignments, library, key, umi } of items) {
      const lead = alignments[0].index
      for (const { index, flag } of alignments) {
        seen.add(index)
        if (isFollower(flag)) ties.push({ index, flag, library: library!, lead })
      }
      const primaries = new Primaries(alignments.filter(({ flag }) => !isFollower(flag)))
      primaries.assign(library!, key as PositionKey | null, umi)
      if (primaries.alignments.length > 0) templates.push(primaries)
    }
    return [batchOf('templates', templates, release), { type: 'ties', items: ties }]
  }

  /** The records that were in no line. */
  function* dropped(): Generator<Message> {
    const { library } = start.header.readGroup(undefined)
    let items: Tie[] = []
    for (let index = 0; index < replay!.recordCount; index++) {
      if (!seen.has(index)) items.push({ index, flag: 0, library, lead: undefined })
      if (items.length < TIES_PER_BATCH) continue
      yield { type: 'ties', items }
      items = []
    }
    yield { type: 'ties', items }
  }

  return {
    beforePairGroup: { step: hideReplay, finish: () => [] },
    afterDedupKey: { step: restoreReplay, finish: dropped },
  }
}
