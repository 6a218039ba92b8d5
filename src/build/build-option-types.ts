import { filesUnder, make } from './make.js'

const OPTION_TYPES = 'dist/src/library/option-types.d.ts'

/**
 * Generates the public option types. They depend on the other type declarations and on each
 * option's help text, so a change to either rebuilds them.
 */
export async function buildOptionTypes(): Promise<void> {
  const sources = [
    ...filesUnder('dist/src').filter((path) => path.endsWith('.d.ts')),
    ...['src/build', 'src/stages', 'plugins'].flatMap(filesUnder),
  ]
  await make(OPTION_TYPES, sources, async () => {
    // Imported only when needed, because loading the TypeScript compiler takes half a second.
    const { writeOptionTypes } = await import('./write-option-types.js')
    writeOptionTypes(OPTION_TYPES)
  })
}
