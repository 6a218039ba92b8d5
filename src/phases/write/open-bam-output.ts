// BAM output, and its BAI or CSI index.
import { extname } from 'node:path'
import { IndexBuilder, type IndexKind, needsCsi } from '../../formats/index/index-builder.js'
import type { Header } from '../../model/header.js'
import type { Run } from '../../run/run.js'
import { AS_BAM, type Destination, type Target } from './destination.js'
import { writeRecords } from './write-records.js'

const INDEX_BUDGET_SHARE = 1 / 64

export function openBamOutput(target: Target, run: Run): Destination {
  const { sink, level, writeIndex, indexFile } = target
  const isIndexed = writeIndex || indexFile !== undefined
  const encoding = { ...AS_BAM, isBgzf: true, level, isIndexed }
  const namedOutput = indexFile === undefined ? undefined : run.openOutput(indexFile)
  return {
    ...AS_BAM,
    async write(outgoing) {
      if (!isIndexed) return writeRecords(outgoing, encoding, sink, run)
      const kind = indexKindOf(outgoing.header, indexFile)
      const output = namedOutput ?? run.openOutput(`${target.name}.${kind}`)
      const budget = run.budget.share(INDEX_BUDGET_SHARE)
      const index = new IndexBuilder(kind, outgoing.header, outgoing.name, budget)
      await writeRecords(outgoing, encoding, sink, run, index)
      for (const bytes of index.encode()) await output.write(bytes)
    },
  }
}

/**
 * Chooses BAI or CSI by the extension of --index-file. Otherwise uses BAI, unless a reference is
 * too long for it. A BAI of such a reference is valid while no read lies beyond its reach.
 */
function indexKindOf(header: Header, indexFile = ''): IndexKind {
  const extension = extname(indexFile).slice(1).toLowerCase()
  if (extension === 'bai' || extension === 'csi') return extension
  return needsCsi(header) ? 'csi' : 'bai'
}
