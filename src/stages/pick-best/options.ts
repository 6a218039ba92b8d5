import * as z from 'zod/mini'
import { MAX_UMI_LENGTH } from '../../engine/sets/umi-table.js'
import type { OutputLocation } from '../../io/output.js'
import { builtInNames } from '../../plugin/built-ins.js'
import { DedupError, UsageError } from '../../util/errors.js'
import {
  type Checked,
  flag,
  listOf,
  oneOf,
  type Options,
  path,
  plugin,
  text,
  whole,
} from '../table/option.js'
import { type Clustering, UMI_METHODS } from './umi-clusters.js'

const DEFAULT_OPTICAL_DISTANCE = 100
const DEFAULT_CLUSTERING: Clustering = { method: 'directional', distance: 1 }
const METHODS = Object.keys(UMI_METHODS) as Clustering['method'][]

export const OPTIONS = {
  score: {
    schema: z._default(plugin, 'total-quality'),
    value: 'PLUGIN',
    offers: builtInNames('score'),
    file: 'read',
    decidesResult: true,
    help: `the scoring rule: an arrow function, a file, a package, or ${builtInNames('score').join(', ')}`,
    default: 'total-quality',
  },
  tieBreak: {
    schema: listOf(plugin),
    value: 'PLUGIN',
    isRepeatable: true,
    offers: builtInNames('score'),
    file: 'read',
    decidesResult: true,
    help: 'a further score, for ties',
  },
  mark: {
    schema: flag,
    decidesResult: true,
    help: 'keep duplicates and set 0x400',
    default: 'remove them',
  },
  stats: {
    schema: z.optional(path),
    value: 'FILE',
    file: 'written',
    help: 'write the counts as JSON',
  },
  metrics: {
    schema: z.optional(path),
    value: 'FILE',
    file: 'written',
    help: "write Picard's DuplicationMetrics table",
  },
  sample: {
    schema: z.optional(text),
    value: 'NAME',
    help: "the sample's name in the metrics",
    default: "the input's",
  },
  opticalDistance: {
    schema: z.optional(whole(0, 2 ** 31 - 1)),
    value: 'N',
    decidesResult: true,
    help: 'pixels between optical duplicates; 0 turns them off',
    default: `${DEFAULT_OPTICAL_DISTANCE}`,
  },
  tagDuplicates: { schema: flag, decidesResult: true, help: 'write the tags DT, DS and DI' },
  onlyOptical: {
    schema: flag,
    decidesResult: true,
    help: 'take nothing for a duplicate but the optical ones',
  },
  umiMethod: {
    schema: z.optional(oneOf(...METHODS)),
    value: 'METHOD',
    offers: METHODS,
    needs: ['umi'],
    decidesResult: true,
    help: `how UMIs join into molecules: ${METHODS.join(' or ')}`,
    default: DEFAULT_CLUSTERING.method,
  },
  umiDistance: {
    schema: z.optional(whole(0, MAX_UMI_LENGTH)),
    value: 'N',
    needs: ['umi'],
    decidesResult: true,
    help: 'the most letters in which UMIs that join may differ',
    default: `${DEFAULT_CLUSTERING.distance}`,
  },
  tagMolecules: {
    schema: flag,
    needs: ['umi'],
    decidesResult: true,
    help: 'write the tag MI, which names the molecule',
  },
  explain: {
    schema: listOf(text),
    value: 'QNAME|RNAME:POS',
    isRepeatable: true,
    help: "print why a template won or lost, or each set with a 5' end there",
  },
} satisfies Options

export type PickBestSettings = Checked<typeof OPTIONS> & { output?: OutputLocation }

/** 0 where optical duplicates are not looked for. */
export function opticalDistanceOf(settings: PickBestSettings): number {
  const { opticalDistance, onlyOptical, tagDuplicates, metrics } = settings
  if (onlyOptical && opticalDistance === 0) {
    throw new UsageError(
      '--only-optical and --optical-distance 0 contradict each other',
      'Give a distance above 0, or none.',
    )
  }
  const isNeeded = onlyOptical || tagDuplicates || metrics !== undefined
  return opticalDistance ?? (isNeeded ? DEFAULT_OPTICAL_DISTANCE : 0)
}

export function clusteringOf({ umiMethod, umiDistance }: PickBestSettings): Clustering {
  return {
    method: umiMethod ?? DEFAULT_CLUSTERING.method,
    distance: umiDistance ?? DEFAULT_CLUSTERING.distance,
  }
}

/** In a chain, only the lines can show that dedup-key lacked --umi. */
export function refuseWithoutUmis(
  { umiMethod, umiDistance, tagMolecules }: PickBestSettings,
  name: string,
): void {
  if (umiMethod === undefined && umiDistance === undefined && !tagMolecules) return
  throw new DedupError(name, {
    cause: 'no line had a umi, which --umi-method, --umi-distance and --tag-molecules need',
    remedy: 'Pass --umi to dedup-key.',
  })
}
