// The tags that pick-best's own options write.
import type { TagChanges } from '../../model/edit.js'
import type { WrittenRecord } from '../../model/verdict.js'

/** DT on every record of a duplicate, and DS and DI on the reads of pairs that share a set. */
export function duplicateTags({ verdict, isDuplicate, isPrimary }: WrittenRecord): TagChanges {
  const { isOptical, setSize, setId } = verdict
  const sharesSet = isPrimary && setId !== undefined
  return {
    DT: isDuplicate ? (isOptical ? 'SQ' : 'LB') : null,
    DS: sharesSet ? setSize : null,
    DI: sharesSet ? setId : null,
  }
}

export function moleculeTag({ verdict: { molecule, strand } }: WrittenRecord): TagChanges {
  return { MI: strand ? `${molecule}/${strand}` : `${molecule}` }
}
