// Holds our outputs against the naive model, before their times count.
import { createHash } from 'node:crypto'
import { readFileSync, writeFileSync } from 'node:fs'
import { marked, Model, qualitySum } from '../support/model.js'
import { once } from './inputs.js'
import { linesFrom, sh } from './shell.js'

const SCORES = { 'total-quality': qualitySum, mapq: ({ mapq }) => mapq }

const textOf = (path) =>
  path.endsWith('.sam') ? `grep -v ^@ ${path}` : `samtools view -@2 ${path}`

/** Digests of the records that marking and removing should give, and the number to flag. */
export async function expected(input, score = 'total-quality') {
  const file = await once(`${input}.${score}.json`, async (path) => {
    const model = new Model(SCORES[score])
    for await (const line of linesFrom(`samtools view -h ${input}`)) model.add(line)
    const { duplicates } = model.verdicts()
    const [mark, remove] = [createHash('md5'), createHash('md5')]
    let index = 0
    for await (const line of linesFrom(textOf(input))) {
      const isDuplicate = duplicates.has(index++)
      const text = `${marked(line, isDuplicate)}\n`
      mark.update(text)
      if (!isDuplicate) remove.update(text)
    }
    writeFileSync(
      path,
      JSON.stringify({
        mark: mark.digest('hex'),
        remove: remove.digest('hex'),
        flagged: duplicates.size,
      }),
    )
  })
  return JSON.parse(readFileSync(file, 'utf8'))
}

export function checkDigest(output, digest) {
  if (!sh(`${textOf(output)} | md5sum`).startsWith(digest)) {
    throw new Error(`${output} is not what the model gives`)
  }
}

export function checkFlagged(output, flagged) {
  const found = Number(sh(`samtools view -@2 -c -f 0x400 ${output}`))
  if (found !== flagged) throw new Error(`${output} has ${found} flagged records, not ${flagged}`)
}
