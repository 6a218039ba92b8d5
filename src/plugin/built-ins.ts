import bisulfite from '../../plugins/bisulfite.js'
import bothEnds from '../../plugins/both-ends.js'
import mappedLength from '../../plugins/mapped-length.js'
import mapq from '../../plugins/mapq.js'
import picard from '../../plugins/picard.js'
import random from '../../plugins/random.js'
import tag from '../../plugins/tag.js'
import totalQuality from '../../plugins/total-quality.js'
import umi from '../../plugins/umi.js'
import type { Plugin } from './contract.js'

export type Member = 'score' | 'key'

export const BUILT_INS = new Map<string, Plugin<unknown>>(
  [totalQuality, picard, mapq, mappedLength, random, umi, tag, bisulfite, bothEnds].map(
    (plugin) => [plugin.name, plugin],
  ),
)

export function builtInNames(member: Member): string[] {
  return Array.from(BUILT_INS.keys()).filter((name) => member in BUILT_INS.get(name)!)
}
