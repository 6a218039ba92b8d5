import type { SetHandler } from '../../model/candidate.js'
import type { SetTools, SplitStep } from '../../model/step.js'
import { PixelClusters } from '../../phases/group/pixel-clusters.js'

/** Splits each set into its optical clusters, each of which then has a survivor (rule 16). */
export function splitIntoOpticalClusters(distance: number): SplitStep {
  return { kind: 'split', open: (next, tools) => opticalSplit(distance, tools, next) }
}

function opticalSplit(distance: number, tools: SetTools, next: SetHandler): SetHandler {
  const byPixel = tools.newMembers()
  const byCluster = tools.newMembers()
  const clusters = new PixelClusters(distance)
  let firstRead = Infinity
  return {
    add(member) {
      firstRead = Math.min(firstRead, member.order)
      byPixel.addByPixel(member)
    },
    // Rule 6 does not apply: a lone read is never an optical duplicate of a pair.
    addEnd: () => undefined,
    close() {
      clusters.clear()
      byPixel.forEach(({ pixel }) => clusters.add(pixel))
      byPixel.forEach((member, place) => byCluster.add(member, clusters.firstOf(place)))
      byPixel.clear()
      byCluster.split(
        (member) => next.add(member),
        () => next.close(firstRead),
      )
      firstRead = Infinity
    },
  }
}
