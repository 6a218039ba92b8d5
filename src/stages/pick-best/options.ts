import * as z from 'zod/mini'
import { builtInNames } from '../../plugin/built-ins.js'
import { type Checked, flag, type Options, path, plugin, text, whole } from '../table/option.js'

export const DEFAULT_OPTICAL_DISTANCE = 100

export const OPTIONS = {
  score: {
    schema: z._default(plugin, 'total-quality'),
    value: 'PLUGIN',
    offers: builtInNames('score'),
    file: 'read',
    decidesResult: true,
    help: `the scoring rule: a file, a package, or ${builtInNames('score').join(', ')}`,
    default: 'total-quality',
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
  explain: {
    schema: z.optional(text),
    value: 'QNAME',
    help: "print a template's key and rivals, and why it won or lost",
  },
} satisfies Options

export type PickBestSettings = Checked<typeof OPTIONS> & { output?: string }
