// --help. yargs lays out the options, under the headings of each stage.
import type { Argv } from 'yargs'
import { STAGES } from '../stages/index.js'
import type { StageDefinition } from '../stages/table/define-stage.js'
import type { Command } from './commands.js'
import { parserOf } from './parser.js'

const MAX_WIDTH = 100
const GENERAL = 'General options:'
const TERMS = `A template is the records of one read name, such as the two reads of a pair.
A set is the templates that are copies of each other.`

/**
 * pick-best has too many options for one heading. These follow its first, as on its page. An option
 * that is not named here stays under the first.
 */
const SUBHEADINGS: Record<string, string[]> = {
  'For reports and tags:': [
    ...['report', 'stats', 'metrics', 'sample', 'fallback-sample', 'explain', 'compare'],
    ...['tag-duplicates', 'add-tags', 'remove-tag'],
  ],
  'For optical duplicates:': [
    'optical-distance',
    'only-optical',
    'remove-optical',
    'pixel-pattern',
  ],
}

/** yargs documents this method, and its published types lack it. */
interface UsageConfiguration {
  usageConfiguration(settings: { 'hide-types': boolean }): Argv
}

export async function helpOf(command: Command): Promise<string> {
  const { name, summary, examples, takesSeveralInputs } = command
  const parser = (parserOf(command) as Argv & UsageConfiguration)
    .usageConfiguration({ 'hide-types': true })
    .wrap(Math.min(process.stderr.columns || 80, MAX_WIDTH))
  for (const [heading, names] of groupsOf(command)) {
    if (names.length > 0) parser.group(names, heading)
  }
  return [
    `Usage: ${name} [INPUT${takesSeveralInputs ? '...' : ''}] [options]`,
    `${summary}\nINPUT is a path, an http(s) URL, or - for standard input, which is the default.`,
    [examples.length > 1 ? 'Examples:' : 'Example:', ...examples].join('\n  '),
    TERMS,
    await parser.getHelp(),
    `The manual: ${name} --manual`,
  ].join('\n\n')
}

/** An option that several of the command's stages take, or none, is a general one. */
function* groupsOf({
  stage: only,
  options,
}: Command): Generator<[heading: string, names: string[]]> {
  const stages = only ? [only] : STAGES
  const namesOf = (stage: StageDefinition | undefined): string[] =>
    options
      .filter(({ key }) => {
        const takers = stages.filter(({ options }) => key in options && key !== 'output')
        return stage === (takers.length === 1 ? takers[0] : undefined)
      })
      .map(({ name }) => name)

  for (const stage of stages) {
    const names = namesOf(stage)
    const subheadings = stage.name === 'pick-best' ? SUBHEADINGS : {}
    const later = Object.values(subheadings).flat()
    yield [
      only
        ? later.length > 0
          ? 'To choose the survivors:'
          : 'Options:'
        : `${stage.name}: ${stage.summary}`,
      names.filter((name) => !later.includes(name)),
    ]
    for (const [heading, listed] of Object.entries(subheadings)) {
      yield [
        only ? heading : `${stage.name}: ${heading}`,
        listed.filter((name) => names.includes(name)),
      ]
    }
  }
  yield [GENERAL, namesOf(undefined)]
}
