import { writeFileSync } from 'node:fs'
import ts from 'typescript'
import { PIPELINE_OPTIONS } from '../pipeline/index.js'
import type { Options } from '../stages/table/option.js'

const SOURCE = 'src/library/option-types.ts'
const PLUGIN_TYPES = 'src/model/plugin.ts'

const IN_FULL =
  ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.UseAliasDefinedOutsideCurrentScope

/**
 * Overwrites tsc's declarations for src/library/option-types.ts with plain interfaces, in which each option
 * has its help text as a doc comment.
 */
export function writeOptionTypes(target: string): void {
  const program = ts.createProgram([SOURCE, PLUGIN_TYPES], {
    strict: true,
    module: ts.ModuleKind.NodeNext,
    types: ['node'],
    paths: { 'sam-dedup': [`${process.cwd()}/${PLUGIN_TYPES}`] },
  })
  const checker = program.getTypeChecker()
  const exportsOf = (path: string): ts.Symbol[] =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path)!)!)

  function member(option: ts.Symbol): string {
    const { help } = (PIPELINE_OPTIONS as Options)[option.name]
    const type = checker.typeToString(checker.getTypeOfSymbol(option), undefined, IN_FULL)
    return `  /** ${help} */\n  ${option.name}?: ${type}\n`
  }
  const interfaces = exportsOf(SOURCE).map((alias) => {
    const members = checker.getDeclaredTypeOfSymbol(alias).getProperties().map(member)
    return `export interface ${alias.name} {\n${members.join('')}}`
  })
  const pluginTypes = exportsOf(PLUGIN_TYPES).map(({ name }) => name)
  const imports = [
    `import type { ${pluginTypes.join(', ')} } from '../model/plugin.js'`,
    `import type { RunProgress } from '../model/run-progress.js'`,
    `import type { AbortSignal, Readable, Writable } from './stream-types.js'`,
  ]
  writeFileSync(target, [...imports, ...interfaces, ''].join('\n'))
}
