// --help. yargs lays out the options, under the headings of each stage.
import type { Argv } from 'yargs'
import { STAGES } from '../stages/index.js'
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
function* groupsOf(command: Command): Generator<[heading: string, names: string[]]> {
  const stages = command.stage ? [command.stage] : STAGES
  const ownerOf = (key: string): string => {
    const takers = stages.filter(({ options }) => key in options && key !== 'output')
    return takers.length === 1 ? takers[0].name : GENERAL
  }
  const namesOf = (owner: string): string[] =>
    command.options.filter(({ key }) => ownerOf(key) === owner).map(({ name }) => name)

  for (const { name, summary } of stages) {
    const later = name === 'pick-best' ? SUBHEADINGS : {}
    const first = namesOf(name).filter((option) => !Object.values(later).flat().includes(option))
    const heading = name === 'pick-best' ? 'To choose the survivors:' : 'Options:'
    yield [command.stage ? heading : `${name}: ${summary}`, first]
    for (const [subheading, names] of Object.entries(later)) {
      yield [command.stage ? subheading : `${name}: ${subheading}`, names]
    }
  }
  yield [GENERAL, namesOf(GENERAL)]
}
