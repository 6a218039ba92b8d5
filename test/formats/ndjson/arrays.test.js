// Input that is one JSON array of lines, as `jq -s` writes.
import t from 'tap'
import { record } from '../../support/sam.js'
import { parseLines, throughStages } from '../../support/stage.js'
import { textOf, Workspace } from '../../support/workspace.js'

const space = new Workspace(t)
const write = (text) => throughStages(space, text, ['sam-write'], { pg: false })
const linesFor = async (sam) => parseLines(await throughStages(space, textOf(sam), ['sam-parse']))
const THREE = ['a', 'b', 'c'].map((name) => record(name, 0, 100))

t.test('a character of several bytes arrives whole, wherever a read ends', async (t) => {
  for (const padding of ['', 'x', 'xx', 'xxx']) {
    const sam = record('a', 0, 100, { tags: [`ZZ:Z:${padding}${'🧬'.repeat(20_000)}`] })
    t.ok((await write(JSON.stringify(await linesFor([sam])))).endsWith(`${sam}\n`))
  }
})

t.test('lines that follow an array are read too', async (t) => {
  const [header, a, b, c, end] = await linesFor(THREE)
  const text = textOf([[header, a], [], [b], c, end].map((value) => JSON.stringify(value)))
  t.ok((await write(text)).endsWith(textOf(THREE)))
})

t.test('a syntax error is reported at the line where its item starts', async (t) => {
  const lines = await linesFor(THREE)
  const broken = (text) => write(text.replace('"b",', '"b";'))
  await t.rejects(broken(JSON.stringify(lines)), /line 3: .* JSON at `;"flag"/)
  const pretty = JSON.stringify(lines, null, 2)
  const line = pretty.slice(0, pretty.lastIndexOf('{', pretty.indexOf('"b",'))).split('\n').length
  await t.rejects(broken(pretty), new RegExp(`line ${line}: .* JSON at \`;\``))
})
