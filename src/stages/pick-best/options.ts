import * as z from 'zod/mini'
import type { OutputLocation } from '../../io/output.js'
import { TAG_NAME } from '../../model/standard-tags.js'
import { MAX_UMI_LENGTH } from '../../phases/group/umi-table.js'
import { MAX_EDIT_DISTANCE } from '../../phases/group/umi-trie.js'
import { builtInNames } from '../../plugin/built-ins.js'
import { DedupError, UsageError } from '../../util/errors.js'
import {
  callback,
  type Checked,
  flag,
  listOf,
  manyPlugins,
  oneOf,
  onePlugin,
  type Options,
  path,
  text,
  whole,
} from '../table/option.js'
import { PLUGIN_OPTION } from '../table/shared-options.js'
import { flagMask } from './flag-mask.js'
import { pixelPattern } from './pixels.js'
import { type Clustering, UMI_METHODS } from './umi-clusters.js'

export const DEFAULT_SCORE = 'total-quality'
export const DEFAULT_OPTICAL_DISTANCE = 100
const DEFAULT_CLUSTERING: Clustering = { method: 'directional', distance: 1, hasIndels: false }
const TAG = 'the name of a tag other than CG, such as DT'
const REPORT = 'a file name that ends in .html, .json or _mqc.json'
const METHODS = Object.keys(UMI_METHODS) as Clustering['method'][]

export const OPTIONS = {
  score: {
    ...onePlugin('score'),
    help: `how to rank the templates of a set: an arrow function, a file, a package, or ${builtInNames('score').join(', ')}`,
    default: DEFAULT_SCORE,
  },
  tieBreak: {
    ...manyPlugins('score'),
    help: 'a further score, which decides between equal ones',
  },
  pick: {
    ...onePlugin('pick'),
    help: 'which templates of a set survive: an arrow function, a file, a package, top,n=N or commonest',
    default: 'the best',
  },
  collapse: {
    ...onePlugin('collapse'),
    help: "correct each survivor's bases from all its copies: consensus,min=N, an arrow function, a file or a package",
  },
  addTags: {
    ...manyPlugins('tags'),
    help: 'add or remove tags on each record: an arrow function, a file or a package',
  },
  removeTag: {
    schema: listOf(
      z.string(TAG).check(
        z.regex(TAG_NAME, TAG),
        z.refine((name) => name !== 'CG', TAG),
      ),
    ),
    value: 'TAG',
    isRepeatable: true,
    decidesResult: true,
    help: 'remove this tag from each record, before any tags are added',
  },
  ...PLUGIN_OPTION,
  mark: {
    schema: flag,
    decidesResult: true,
    help: 'keep duplicates, and set the flag 0x400 on them',
    default: 'remove them',
  },
  excludeFlags: {
    schema: listOf(flagMask),
    letter: 'F',
    value: 'FLAGS',
    isRepeatable: true,
    decidesResult: true,
    help: 'leave out the records with any of these flags, as in 0x904 or SECONDARY,SUPPLEMENTARY',
  },
  primaryOnly: {
    schema: flag,
    decidesResult: true,
    help: 'never treat secondary, supplementary or unmapped records as duplicates',
  },
  report: {
    schema: listOf(z.string(REPORT).check(z.regex(/\.(html?|json)$/i, REPORT))),
    value: 'FILE',
    isRepeatable: true,
    file: 'written',
    help: 'say why there are duplicates and whether to sequence more, as .html, .json or _mqc.json',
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
    help: "the sample's name in the metrics and the report",
    default: "the input's file name, or its first @RG SM",
  },
  fallbackSample: {
    schema: z.optional(text),
    value: 'NAME',
    help: "the sample's name for a pipe without @RG SM",
    default: "the output's file name",
  },
  opticalDistance: {
    schema: z.optional(whole(0, 2 ** 31 - 1)),
    value: 'N',
    decidesResult: true,
    help: 'the most pixels between optical duplicates; 0 looks for none',
    default: `${DEFAULT_OPTICAL_DISTANCE}`,
  },
  pixelPattern: {
    schema: z.optional(pixelPattern),
    value: 'REGEX',
    decidesResult: true,
    help: "three groups that find tile, x and y in a read's name",
    default: "Illumina's fields",
  },
  tagDuplicates: {
    schema: flag,
    decidesResult: true,
    help: "write each duplicate's type, set size and set index as the tags DT, DS and DI",
  },
  onlyOptical: {
    schema: flag,
    decidesResult: true,
    help: 'treat only optical duplicates as duplicates',
  },
  removeOptical: {
    schema: flag,
    needs: ['mark'],
    decidesResult: true,
    help: 'remove optical duplicates, and mark only the others',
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
    help: 'how many letters may differ between two UMIs of one molecule',
    default: `${DEFAULT_CLUSTERING.distance}`,
  },
  umiIndels: {
    schema: flag,
    needs: ['umi'],
    decidesResult: true,
    help: 'let --umi-distance count inserted and deleted letters too, as long reads need',
  },
  tagMolecules: {
    schema: flag,
    needs: ['umi'],
    decidesResult: true,
    help: 'write the tag MI, which names the molecule',
  },
  compare: {
    ...onePlugin('score'),
    decidesResult: false,
    help: 'print how the survivors would differ with this score in place of --score',
  },
  explain: {
    schema: listOf(text),
    value: 'QNAME|RNAME:POS',
    isRepeatable: true,
    help: "print why a template won or lost, by its name or the position of its 5' end",
  },
  onExplain: {
    schema: z.optional(callback<string>()),
    isLibraryOnly: true,
    help: 'is given the text of explain and compare, in place of standard output',
  },
} satisfies Options

export type PickBestSettings = Checked<typeof OPTIONS> & { output?: OutputLocation }

/** Returns 0 if the run does not look for optical duplicates. */
export function opticalDistanceOf(settings: PickBestSettings): number {
  const { opticalDistance, onlyOptical, removeOptical, tagDuplicates, metrics } = settings
  if (onlyOptical && opticalDistance === 0) {
    throw new UsageError(
      '--only-optical and --optical-distance 0 contradict each other',
      'Give a distance above 0, or none.',
    )
  }
  const isNeeded = onlyOptical || removeOptical || tagDuplicates || metrics !== undefined
  return opticalDistance ?? (isNeeded ? DEFAULT_OPTICAL_DISTANCE : 0)
}

export function clusteringOf({ umiMethod, umiDistance, umiIndels }: PickBestSettings): Clustering {
  const distance = umiDistance ?? DEFAULT_CLUSTERING.distance
  if (umiIndels && distance > MAX_EDIT_DISTANCE) {
    throw new UsageError(
      `with --umi-indels, --umi-distance can be at most ${MAX_EDIT_DISTANCE}`,
      'Give a lower distance.',
    )
  }
  return {
    method: umiMethod ?? DEFAULT_CLUSTERING.method,
    distance,
    hasIndels: umiIndels,
  }
}

/**
 * Throws if an option that needs UMIs was given. Call it if no line had a UMI: in a chain, that is
 * the only sign that dedup-key ran without --umi.
 */
export function refuseWithoutUmis(
  { umiMethod, umiDistance, umiIndels, tagMolecules }: PickBestSettings,
  name: string,
): void {
  if (umiMethod === undefined && umiDistance === undefined && !umiIndels && !tagMolecules) return
  throw new DedupError(name, {
    cause:
      'no line had a umi, which --umi-method, --umi-distance, --umi-indels and --tag-molecules need',
    remedy: 'Pass --umi to dedup-key.',
  })
}
