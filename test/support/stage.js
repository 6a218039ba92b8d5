// One stage on a file of lines, as its command runs it, but in this process.
import { PIPELINE_OPTIONS, runStage } from '../../dist/src/pipeline/index.js'
import { STAGES } from '../../dist/src/stages/index.js'
import { checkOptions } from '../../dist/src/stages/table/settings.js'
import { QUIET } from './library.js'

export const STAGE_NAMES = STAGES.map(({ name }) => name)

export const stageNamed = (name) => STAGES[STAGE_NAMES.indexOf(name)]

/** Any stage takes the options of all, and needs no other for them. */
export function settingsOf(options) {
  const given = { ...QUIET, noPg: true, ...options }
  const settings = checkOptions(PIPELINE_OPTIONS, given, { keys: [], spell: (key) => key })
  return { ...settings, given: {}, commandLineOf: () => '' }
}

/** Sends text through some stages, one after another, and returns what the last one wrote. */
export async function throughStages(space, text, names, options = {}) {
  for (const name of names) {
    const files = { input: space.write('stage.in', text), output: space.path('stage.out') }
    await runStage(stageNamed(name), settingsOf({ ...files, ...options }))
    text = space.read('stage.out')
  }
  return text
}

export const parseLines = (text) =>
  text
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line))
